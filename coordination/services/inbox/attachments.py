"""The files that a message carries, with those inside its zips."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count, islice

from coordination.formats import archives
from coordination.formats.replies.sheet import ENDING as REPLY_ENDING
from coordination.formats.signatures import asic
from coordination.formats.signatures.signature import Signature
from coordination.formats.t12.sections import is_notice_file
from coordination.mail.parsing import Attachment, parse
from coordination.models.inbox import IncomingMessage, Nature
from coordination.rules.faults import BadInput

_ARCHIVES = (".zip", *asic.ENDINGS)
_SHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")
_MOST_LISTED = 200
_LARGEST_SNIFFED = 20_000_000
# A container may come in a zip, or in another container. That is as deep as it is followed.
_MOST_NESTED = 5
# Of one message's containers, only so many have their signatures checked.
_MOST_CHECKED = 5


@dataclass(frozen=True)
class Enclosure:
    name: str
    size: int
    read: Callable[[], bytes]
    archive: str = ""

    @property
    def is_container(self) -> bool:
        return self.name.lower().endswith(asic.ENDINGS)

    @property
    def is_sheet(self) -> bool:
        return self.name.lower().endswith(_SHEETS)

    @property
    def may_hold_cells(self) -> bool:
        name = self.name.lower()
        if self.is_sheet:
            return not name.endswith(REPLY_ENDING)
        if self.size < _LARGEST_SNIFFED and not name.endswith((".pdf", *_ARCHIVES)):
            with suppress(BadInput):
                return is_notice_file(self.read())
        return False


@dataclass(frozen=True)
class Signing:
    """The signatures of one container."""

    name: str
    signatures: list[Signature]
    # The documents that no sound signature covers.
    uncovered: list[str]
    # Why it could not be read.
    problem: str = ""


def enclosures_of(message: IncomingMessage) -> list[Enclosure]:
    """Always in the same order, so a page can name one by its place."""
    content = message.file.read()
    if message.nature == Nature.FILE:
        return unpacked([Attachment(message.file.name, content)])
    return unpacked(parse(content).attachments)


def unpacked(attachments: Sequence[Attachment]) -> list[Enclosure]:
    found, nested = [], count()
    for attachment in attachments:
        content = attachment.content
        outer = Enclosure(attachment.name, len(content), partial(bytes, content))
        found.append(outer)
        for member in _members(outer):
            found.append(member)
            is_small = member.size < _LARGEST_SNIFFED
            if member.is_container and is_small and next(nested) < _MOST_NESTED:
                found += _members(member)
    return found


def signings(enclosures: Sequence[Enclosure]) -> Iterator[Signing]:
    """Who signed each of the first few containers."""
    for each in islice((each for each in enclosures if each.is_container), _MOST_CHECKED):
        try:
            container = asic.read_container(each.read(), each.name)
        except BadInput as error:
            yield Signing(each.name, [], [], error.faults[0].cause)
        else:
            covered = {path for one in container.signatures for path in one.covers}
            uncovered = [path for path in container.documents if path not in covered]
            yield Signing(each.name, container.signatures, uncovered)


def _members(archive: Enclosure) -> list[Enclosure]:
    """A container's documents, without its signature files and manifest."""
    if not archive.name.lower().endswith(_ARCHIVES):
        return []
    try:
        content, name = archive.read(), archive.name
        members = archives.list_members(content, name)
    except BadInput:
        return []  # An archive that cannot be opened here can still be downloaded.
    read = partial(archives.read_member, content, name)
    return [
        Enclosure(asic.as_named(each.name), each.size, partial(read, each.path), archive=name)
        for each in members
        if not archive.is_container or asic.is_document(each.path)
    ][:_MOST_LISTED]
