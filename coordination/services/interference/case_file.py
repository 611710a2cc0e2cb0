"""All the facts and correspondence of a case, for the Radiocommunication Bureau (No. 15.42)."""

from coordination.mail.addresses import domains_of
from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.models.office import Contact, Office
from coordination.models.operators import Operator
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
    """Comments, notes on reading, alerts to staff and mail with our operators stay with us."""
    neighbour = Contact.objects.filter(country=complaint.neighbour).values_list("email", flat=True)
    operators = Operator.objects.filter(country=Office.current().country).exclude(email="")
    at_operators = domains_of(operators.values_list("email", flat=True))
    sent = complaint.outgoing_mail.exclude(purpose__startswith="interference/")
    sent = sent.exclude(to__in=neighbour)
    received = [
        each.message
        for each in complaint.filings.select_related("message")
        if each.message.sender.endswith(at_operators) or each.message.reports_on in sent
    ]
    links = [x.get_absolute_url() for x in sent] + [x.get_absolute_url() for x in received]
    # The events of writing, approving and signing a letter name it only in their text.
    openings = tuple(words for each in sent for words in (f"To {each.to}:", each.subject))
    events = complaint.events.exclude(
        kind__in=[*CaseEvent.values, InboxEvent.READ, SigningEvent.WAIVED]
    )
    return [
        each
        for each in events.prefetch_related("files")
        if each.data.get("url") not in links and not each.text.startswith(openings)
    ]
