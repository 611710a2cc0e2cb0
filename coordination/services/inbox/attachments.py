"""The files that a message carries, with those inside its zips."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from coordination.formats import archives
from coordination.formats.t12.sections import is_notice_file
from coordination.mail.parsing import Attachment, parse
from coordination.models.inbox import IncomingMessage, Nature
from coordination.rules.faults import BadInput

# The signed containers of both countries' offices are zips too.
_ARCHIVES = (".zip", ".asice", ".edoc", ".bdoc", ".sce")
_SHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")
_MOST_LISTED = 200
_LARGEST_SNIFFED = 20_000_000


@dataclass(frozen=True)
class Enclosure:
    name: str
    size: int
    read: Callable[[], bytes]
    archive: str = ""

    @property
    def may_hold_cells(self) -> bool:
        name = self.name.lower()
        if name.endswith(_SHEETS):
            return True
        if self.size < _LARGEST_SNIFFED and not name.endswith((".pdf", *_ARCHIVES)):
            with suppress(BadInput):
                return is_notice_file(self.read())
        return False


def enclosures_of(message: IncomingMessage) -> list[Enclosure]:
    """Always in the same order, so a page can name one by its place."""
    content = message.file.read()
    if message.nature == Nature.FILE:
        return unpacked([Attachment(message.file.name, content)])
    return unpacked(parse(content).attachments)


def unpacked(attachments: Sequence[Attachment]) -> list[Enclosure]:
    return [each for attachment in attachments for each in _with_members(attachment)]


def _with_members(attachment: Attachment) -> Iterator[Enclosure]:
    name, content = attachment.name, attachment.content
    yield Enclosure(name, len(content), lambda: content)
    if name.lower().endswith(_ARCHIVES):
        # An archive that cannot be opened here can still be downloaded.
        with suppress(BadInput):
            for member in archives.list_members(content, name)[:_MOST_LISTED]:
                read = partial(archives.read_member, content, name, member.path)
                yield Enclosure(member.name, member.size, read, archive=name)
