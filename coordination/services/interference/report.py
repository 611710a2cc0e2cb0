"""The Appendix 10 report, and sending it (No. 15.34)."""

from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from coordination.documents.appendix10 import filled_in
from coordination.documents.pdf import render_pdf
from coordination.formats.spreadsheets import write_csv
from coordination.models.accounts import User
from coordination.models.complaints import Complaint
from coordination.models.office import Contact
from coordination.rules.faults import Refusal
from coordination.rules.interference import Stage
from coordination.services import files, outbox
from coordination.services.cases import changing, check_approver
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.findings import findings_of
from coordination.services.interference.particulars import check_open
from coordination.services.interference.sources import likely_sources
from coordination.services.record import record

LETTER = "interference/report"
# A thousand rows would take a quarter of a minute to lay out. The CSV file has them all.
MOST_ROWS_PRINTED = 100


def report_pdf(complaint: Complaint, *, is_draft: bool = False) -> bytes:
    return _render(_content(complaint) | {"is_draft": is_draft})


def measurements_csv(complaint: Complaint) -> bytes:
    columns = ("latitude", "longitude", "height_m", "field_dbuv_m", "frequency_mhz")
    with translation.override("en"):
        rows = [
            [
                *(getattr(row.sample, name) for name in columns),
                row.sample.measured_at and row.sample.measured_at.isoformat(),
                row.why_not_counted,
            ]
            for row in findings_of(complaint).rows
        ]
    return write_csv([*columns, "measured_at", "not_counted"], rows)


def check_can_report(complaint: Complaint) -> None:
    check_open(complaint)
    if not complaint.is_outgoing:
        raise Refusal(_("This is the neighbour's report. Answer it, or open a case of our own."))
    if shortfalls := findings_of(complaint).shortfalls:
        message = _("The report cannot be sent (%(clause)s). %(shortfalls)s")
        clause = complaint.version.terms.clauses.measurements
        raise Refusal(message % {"clause": clause, "shortfalls": " ".join(shortfalls)})


def send_report(complaint: Complaint, *, by: User) -> None:
    """A further report brings the neighbour up to date, and replaces one that has not gone."""
    check_can_report(complaint)
    check_approver(complaint, by)
    addressee = Contact.addressee_in(complaint.neighbour)
    content = _content(complaint)
    pdf, csv = _render(content), measurements_csv(complaint)
    with changing(complaint):
        number = complaint.events.filter(kind=ComplaintEvent.REPORT_ISSUED).count() + 1
        papers = [
            files.store(complaint.file_name(f"-report-{number}.pdf"), pdf),
            files.store(complaint.file_name(f"-measurements-{number}.csv"), csv),
        ]
        event = record(ComplaintEvent.REPORT_ISSUED, case=complaint, by=by, files=papers)
        outbox.cancel(complaint.outgoing_mail.filter(purpose=LETTER))
        outbox.queue(
            LETTER,
            content,
            to=addressee.email,
            occasion=event.number,
            case=complaint,
            attachments=papers,
        )
        if complaint.stage == Stage.DRAFT:
            complaint.stage = Stage.WAITING


def _content(complaint: Complaint) -> dict[str, Any]:
    terms = complaint.version.terms
    with translation.override("en"):
        findings = findings_of(complaint)
        return {
            "case": complaint,
            "terms": terms,
            "reporter": terms.party(terms.neighbour_of(complaint.source_country)),
            "addressee": terms.party(complaint.source_country),
            "findings": findings,
            "rows": findings.rows[:MOST_ROWS_PRINTED],
            "stations": filled_in(complaint, findings.counted, findings.basis),
            # Our suspicions of our own operators are not for the neighbour.
            "sources": likely_sources(complaint, findings) if complaint.is_outgoing else [],
        }


def _render(content: dict[str, Any]) -> bytes:
    return render_pdf("pdf/interference/report.html", content)
