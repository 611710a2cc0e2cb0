"""Packs a case into a zip: its files, its timeline as a PDF, and their checksums."""

import hashlib
import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.text import get_valid_filename

from coordination.documents.pdf import render_pdf
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.services.paperwork import Download


@dataclass(frozen=True)
class Member:
    path: str
    # What the index says of it. Without that, only SHA256SUMS lists it.
    about: str
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def pack(
    case: Case,
    events: Sequence[Event],
    members: Sequence[Member],
    statement: str = "",
    with_authors: bool = False,
) -> Download:
    context = {"case": case, "statement": statement, "events": events, "members": members}
    context["with_authors"] = with_authors
    everything = [Member("index.pdf", "", render_pdf("pdf/case_file.html", context)), *members]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in everything:
            archive.writestr(member.path, member.content)
        archive.writestr("SHA256SUMS", "".join(f"{m.sha256}  {m.path}\n" for m in everything))
    return case.file_name("-case-file.zip"), stream.getvalue()


def files_of(events: Iterable[Event]) -> list[Member]:
    return [
        Member(
            path_in("correspondence", f"{event.number:06d}-{place}-{file.name}"),
            event.summary,
            file.read(),
        )
        for event in events
        for place, file in enumerate(event.files.all(), 1)
    ]


def path_in(folder: str, name: str) -> str:
    """Short enough for any file system, even in letters of several bytes."""
    name = get_valid_filename(name)
    return f"{folder}/{name if len(name) <= 100 else name[:60] + name[-20:]}"
