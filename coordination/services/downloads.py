"""The downloads that are slow to make. Each takes plain keys, so that a worker can be handed it."""

from collections.abc import Iterator

from django.utils.text import slugify
from django.utils.translation import gettext as _

from coordination.documents.evidence import evidence_pdf
from coordination.documents.exports import evidence_json
from coordination.models.amendments import Amendment
from coordination.models.cases import Case
from coordination.models.complaints import Complaint
from coordination.models.decisions import Decision
from coordination.models.evidence import Evidence
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.services import letters
from coordination.services.amendments.letters import amendment_pdf
from coordination.services.case_files import Member, files_of, pack, path_in
from coordination.services.interference import case_file as for_the_bureau
from coordination.services.interference.report import report_pdf
from coordination.services.paperwork import Download, report_progress
from coordination.services.requests import sending


def case_file(case_id: int) -> Download:
    """All that the office holds on a case of any kind, its own comments included."""
    case = Case.objects.get(pk=case_id)
    events = list(case.events.prefetch_related("files"))
    parts = (_decisions(case), files_of(events), _letters(case), _received(case), _evidence(case))
    members: dict[str, Member] = {}
    for done, part in enumerate(parts):
        report_progress(done, len(parts) + 1)
        for member in part:
            members.setdefault(member.sha256, member)  # The same bytes are packed once.
    report_progress(len(parts), len(parts) + 1)
    return pack(case, events, list(members.values()), with_authors=True)


def bureau_file(case_id: int) -> Download:
    return for_the_bureau.case_file(Complaint.objects.get(pk=case_id))


def enclosure(purpose: str, case_id: int, name: str) -> Download:
    """Of a letter that is yet to be sent."""
    kind = letters.kind_of(purpose)
    case = kind.case.objects.get(pk=case_id)
    kind.check(case)
    for each in kind.enclosures(case):
        if isinstance(each, letters.Paper) and each.name == name:
            return name, each.make()
    raise Refusal(_("The letter no longer has this attachment."))


def request_evidence(case_id: int) -> Download:
    return sending.enclosure(Request.objects.get(pk=case_id), "evidence.pdf")


def draft_report(case_id: int) -> Download:
    complaint = Complaint.objects.get(pk=case_id)
    return complaint.file_name("-draft.pdf"), report_pdf(complaint, is_draft=True)


def draft_amendment(case_id: int) -> Download:
    amendment = Amendment.objects.get(pk=case_id)
    return amendment.file_name("-draft.pdf"), amendment_pdf(amendment, is_draft=True)


def cell_evidence(evidence_id: int) -> Download:
    evidence = Evidence.objects.get(pk=evidence_id)
    name = f"evidence-{slugify(evidence.cell_id) or evidence_id}.pdf"
    return name, evidence_pdf(None, [evidence])


def _decisions(case: Case) -> Iterator[Member]:
    for each in Decision.objects.filter(request=case.pk).select_related("file"):
        yield Member(path_in("decisions", each.file.name), str(each), each.file.read())


def _letters(case: Case) -> Iterator[Member]:
    """The timeline has the messages that went. These are the others, and all their enclosures."""
    for mail in case.outgoing_mail.select_related("eml").prefetch_related("attachments"):
        about = f"{mail.subject} (to {mail.to}; {mail.state})"
        for place, file in enumerate([mail.eml, *mail.attachments.all()]):
            yield Member(path_in("letters", f"{mail.pk}-{place}-{file.name}"), about, file.read())


def _received(case: Case) -> Iterator[Member]:
    for filing in case.filings.select_related("message__file"):
        message = filing.message
        path = path_in("received", f"{message.pk}-{message.file.name}")
        yield Member(path, f"Arrived on {message.arrived_on}", message.file.read())


def _evidence(case: Case) -> Iterator[Member]:
    if complaint := Complaint.objects.filter(pk=case.pk).first():
        yield from for_the_bureau.particulars(complaint)
    cells = RequestedCell.objects.filter(request=case.pk).select_related("evidence")
    for place, cell in enumerate(cells.prefetch_related("evidence__version"), 1):
        path = path_in("evidence", f"{place:04d}-{cell.evidence.cell_id}.json")
        yield Member(path, "", evidence_json(cell.evidence))
