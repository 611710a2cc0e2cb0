"""Article 15's steps after the report. It sets no periods, so nothing here happens by itself."""

from datetime import date
from functools import partial
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.rules.interference import Stage
from coordination.services import files, letters, outbox
from coordination.services.cases import changing, check_not_future
from coordination.services.interference.case_file import case_file
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.findings import findings_of
from coordination.services.interference.particulars import Uploads, check_open
from coordination.services.interference.report import shapers
from coordination.services.letters import Addressee, Kind
from coordination.services.record import record


def check_reported(complaint: Complaint) -> None:
    check_open(complaint)
    if complaint.reported_on is None:
        raise Refusal(_("The report has not been sent yet."))


def check_unacknowledged(complaint: Complaint) -> None:
    check_reported(complaint)
    if complaint.acknowledged_on:
        message = _("The report was acknowledged on %(date)s.")
        raise Refusal(message % {"date": complaint.acknowledged_on})


def acknowledge(
    complaint: Complaint,
    *,
    on: date,
    text: str = "",
    uploads: Uploads = (),
    tell: bool = False,
    by: User,
) -> None:
    """No. 15.35. Ours admits nothing, and says where the measurements fall short."""
    check_unacknowledged(complaint)
    with translation.override("en"):
        findings = findings_of(complaint)
    with changing(complaint):
        event = _step(complaint, ComplaintEvent.ACKNOWLEDGED, on, text, uploads, by)
        complaint.acknowledged_on = on
        if complaint.stage == Stage.REPORTED:
            complaint.stage = Stage.ACKNOWLEDGED
        if tell and not complaint.is_outgoing:
            _tell(complaint, "acknowledgement", event, findings=findings)


def record_progress(
    complaint: Complaint,
    *,
    remedied: bool,
    on: date,
    text: str,
    uploads: Uploads = (),
    tell: bool = False,
    by: User,
) -> None:
    """What either office found, or did to end the interference."""
    check_reported(complaint)
    if tell:
        letters.check_may_send("interference/progress", complaint, by)
    kind = ComplaintEvent.REMEDIED if remedied else ComplaintEvent.INVESTIGATED
    with changing(complaint):
        event = _step(complaint, kind, on, text, uploads, by)
        if remedied:
            complaint.stage = Stage.REMEDIED
        elif complaint.stage != Stage.REFERRED:
            complaint.stage = Stage.INVESTIGATED
        if tell:
            _tell(complaint, "progress", event, remedied=remedied)


def file_letter(complaint: Complaint, *, on: date, text: str, uploads: Uploads, by: User) -> None:
    """Correspondence that did not pass through the mailbox, for the Bureau's case file."""
    check_not_future(on, "on")
    with changing(complaint):
        _record(complaint, ComplaintEvent.LETTER_FILED, on, text, uploads, by)


def refer(
    complaint: Complaint, *, for_action: bool, text: str, bureau_email: str = "", by: User
) -> None:
    """Nos. 15.41 and 15.42. The case file is kept as it then stood, and the neighbour is told."""
    check_reported(complaint)
    letters.check_may_send("interference/referral", complaint, by)
    kind = ComplaintEvent.BUREAU_ASKED if for_action else ComplaintEvent.BUREAU_INFORMED
    archive = case_file(complaint, statement=text)
    with changing(complaint):
        event = _step(complaint, kind, Office.current().today(), text, [archive], by)
        complaint.stage = Stage.REFERRED
        if bureau_email:
            _tell(complaint, "bureau", event, bureau=bureau_email, for_action=for_action)
        _tell(complaint, "referral", event, for_action=for_action)


def close(
    complaint: Complaint,
    *,
    on: date,
    text: str,
    uploads: Uploads = (),
    tell: bool = False,
    by: User,
) -> None:
    check_open(complaint)
    if tell and complaint.reported_on:
        letters.check_may_send("interference/closing", complaint, by)
    with changing(complaint):
        event = _step(complaint, ComplaintEvent.CLOSED, on, text, uploads, by)
        complaint.stage = Stage.CLOSED
        if complaint.reported_on is None:
            outbox.cancel(complaint.outgoing_mail.all())
        elif tell:
            _tell(complaint, "closing", event)


def check_closed(complaint: Complaint) -> None:
    if complaint.stage != Stage.CLOSED:
        raise Refusal(_("This case is still open."))


def reopen(complaint: Complaint, text: str, *, by: User) -> None:
    check_closed(complaint)
    with changing(complaint):
        _step(complaint, ComplaintEvent.REOPENED, Office.current().today(), text, (), by)
        outbox.cancel(complaint.outgoing_mail.filter(purpose="interference/closing"))
        complaint.stage = Stage.INVESTIGATED if complaint.reported_on else Stage.DRAFT


def _step(
    complaint: Complaint, kind: ComplaintEvent, on: date, text: str, uploads: Uploads, by: User
) -> Event:
    check_not_future(on, "on")
    if complaint.reported_on and on < complaint.reported_on:
        message = _("The interference was not reported until %(date)s.")
        raise Refusal(message % {"date": complaint.reported_on}, field="on")
    complaint.last_step_on = max(complaint.last_step_on, on)
    return _record(complaint, kind, on, text, uploads, by)


def _record(
    complaint: Complaint, kind: ComplaintEvent, on: date, text: str, uploads: Uploads, by: User
) -> Event:
    stored = [files.store(name, content) for name, content in uploads]
    return record(kind, case=complaint, by=by, text=text, effective_on=on, files=stored)


def _tell(complaint: Complaint, letter: str, event: Event, **facts: Any) -> None:
    facts |= {"by": event.author, "enclosed": list(event.files.all()), "event": event}
    letters.write(f"interference/{letter}", complaint, event.number, **facts)


_step_letter = partial(
    Kind, case=Complaint, preparers=shapers, facts=lambda case: {"terms": case.version.terms}
)
letters.declare(
    _step_letter(
        "interference/acknowledgement",
        gettext_lazy("Acknowledgement of a report"),
        role=Role.OFFICER,
    ),
    _step_letter(
        "interference/progress", gettext_lazy("Findings or remedy"), needs_second_look=True
    ),
    _step_letter("interference/closing", gettext_lazy("Closing of a case"), needs_second_look=True),
    _step_letter("interference/referral", gettext_lazy("Notice of referral to the Bureau")),
    _step_letter(
        "interference/bureau",
        gettext_lazy("Referral to the Bureau"),
        to=lambda case, facts: [Addressee(facts["bureau"])],
    ),
)
