"""All the facts and correspondence of a case, for the Radiocommunication Bureau (No. 15.42)."""

import hashlib
import io
import zipfile
from dataclasses import dataclass

from django.utils.text import get_valid_filename

from coordination.documents.pdf import render_pdf
from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.services.cases import CaseEvent
from coordination.services.inbox.events import InboxEvent
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.report import measurements_csv, report_pdf

# Their files are earlier case files, which hold nothing that this one lacks.
_REFERRALS = (ComplaintEvent.BUREAU_INFORMED, ComplaintEvent.BUREAU_ASKED)


@dataclass(frozen=True)
class Member:
    path: str
    about: str
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def case_file(complaint: Complaint, *, statement: str = "") -> tuple[str, bytes]:
    """The zip's name and content."""
    events = _shared_events(complaint)
    members = [
        Member("report.pdf", "The Appendix 10 particulars as they stand", report_pdf(complaint)),
        Member("measurements.csv", "The measurements as they stand", measurements_csv(complaint)),
        *(member for event in events for member in _files_of(event)),
    ]
    index = render_pdf(
        "pdf/interference/index.html",
        {"case": complaint, "statement": statement, "events": events, "members": members},
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("index.pdf", index)
        for member in members:
            archive.writestr(member.path, member.content)
    return complaint.file_name("-case-file.zip"), stream.getvalue()


def _shared_events(complaint: Complaint) -> list[Event]:
    """Comments, notes on reading a message and alerts to staff are the office's own."""
    to_staff = complaint.outgoing_mail.exclude(purpose__startswith="interference/")
    alerts = set(to_staff.values_list("message_id", flat=True))
    events = complaint.events.exclude(kind__in=[*CaseEvent.values, InboxEvent.READ])
    return [
        each
        for each in events.prefetch_related("files")
        if each.data.get("message_id") not in alerts
    ]


def _files_of(event: Event) -> list[Member]:
    if event.kind in _REFERRALS:
        return []
    return [
        Member(
            f"correspondence/{get_valid_filename(f'{event.number:06d}-{place}-{file.name}')}",
            event.summary,
            file.read(),
        )
        for place, file in enumerate(event.files.all(), 1)
    ]
