"""All the facts and correspondence of a case, for the Radiocommunication Bureau (No. 15.42)."""

from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.services.case_files import Member as Member
from coordination.services.case_files import files_of, pack
from coordination.services.cases import CaseEvent
from coordination.services.inbox.events import InboxEvent
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.report import measurements_csv, report_pdf
from coordination.services.letters.signing import SigningEvent

# Their files are earlier case files, which hold nothing that this one lacks.
_REFERRALS = (ComplaintEvent.BUREAU_INFORMED, ComplaintEvent.BUREAU_ASKED)


def case_file(complaint: Complaint, *, statement: str = "") -> tuple[str, bytes]:
    """The zip's name and content, without what is the office's own."""
    events = _shared_events(complaint)
    correspondence = files_of(each for each in events if each.kind not in _REFERRALS)
    return pack(complaint, events, [*particulars(complaint), *correspondence], statement)


def particulars(complaint: Complaint) -> list[Member]:
    return [
        Member("report.pdf", "The Appendix 10 particulars as they stand", report_pdf(complaint)),
        Member("measurements.csv", "The measurements as they stand", measurements_csv(complaint)),
    ]


def _shared_events(complaint: Complaint) -> list[Event]:
    """Comments, notes on reading a message and alerts to staff are the office's own."""
    to_staff = complaint.outgoing_mail.exclude(purpose__startswith="interference/")
    alerts = set(to_staff.values_list("message_id", flat=True))
    events = complaint.events.exclude(
        kind__in=[*CaseEvent.values, InboxEvent.READ, SigningEvent.WAIVED]
    )
    return [
        each
        for each in events.prefetch_related("files")
        if each.data.get("message_id") not in alerts
    ]
