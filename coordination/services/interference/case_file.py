"""All the facts and correspondence of a case, for the Radiocommunication Bureau (No. 15.42)."""

import hashlib
import io
import zipfile
from dataclasses import dataclass

from django.utils import translation
from django.utils.text import get_valid_filename

from coordination.documents.pdf import render_pdf
from coordination.formats.spreadsheets import write_csv
from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.services.cases import CaseEvent
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.findings import findings_of
from coordination.services.interference.report import report_pdf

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
    """The zip's name and content. Comments are the office's own, and stay out with their files."""
    events = list(complaint.events.exclude(kind__in=CaseEvent.values).prefetch_related("files"))
    members = [
        Member("report.pdf", "The Appendix 10 particulars as they stand", report_pdf(complaint)),
        Member("measurements.csv", "The measurements as they stand", _measurements(complaint)),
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


def _measurements(complaint: Complaint) -> bytes:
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
