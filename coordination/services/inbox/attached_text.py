"""Extracts the words of a message's attachments, in which references and cell IDs are sought."""

import html
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from coordination.formats import archives
from coordination.formats.decoding import decode
from coordination.mail.parsing import Attachment
from coordination.rules.faults import BadInput
from coordination.services.inbox.attachments import Enclosure, unpacked

MOST_FILES = 20
# Unpacked, for a workbook or a document.
LARGEST_FILE = 10_000_000
# The sheet of a request with 1000 cells fits.
MOST_CHARACTERS_OF_A_FILE = 300_000
MOST_CHARACTERS = 600_000

_NOT_SEARCHED = (".pdf", ".png", ".jpg", ".jpeg", ".gif", ".p7s")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_TEXT_PART = re.compile(r"xl/(sharedStrings|worksheets/\w+)\.xml|word/\w+\.xml|content\.xml")
# Other tags may fall in the middle of a word.
_BREAK = re.compile(r"</(?:\w+:)?(?:si|c|p|h)>|<\w+:(?:tab|br|s|line-break)\b[^<>]*>")
_TAG = re.compile(r"<[^<>]*>")
_PRINTABLE = re.compile(rb"[ -~]{5,}")


def attached_text(attachments: Sequence[Attachment]) -> str:
    """Of text files, workbooks and Word documents, also inside zips and signed containers."""
    wanted = (
        each
        for each in unpacked(attachments)
        if each.size <= LARGEST_FILE and not each.name.lower().endswith(_NOT_SEARCHED)
    )
    texts = (_text_of(each)[:MOST_CHARACTERS_OF_A_FILE] for each in islice(wanted, MOST_FILES))
    return "\n".join(texts)[:MOST_CHARACTERS]


def _text_of(file: Enclosure) -> str:
    with suppress(BadInput):
        content = file.read()
        if archives.is_zip(content):
            return " ".join(_office_texts(content, file.name))
        if content.startswith(_COMPOUND_FILE):
            # .xls and .doc keep their strings as they are, in one or two bytes a letter.
            return b" ".join(_PRINTABLE.findall(content.replace(b"\0", b""))).decode()
        return decode(content, file.name).text
    return ""


def _office_texts(content: bytes, name: str) -> Iterator[str]:
    """Straight from the XML: the reader of workbooks starts a process, and may take minutes."""
    room = LARGEST_FILE
    parts = (x for x in archives.list_members(content, name) if _TEXT_PART.fullmatch(x.path))
    # The shared strings sort before the sheets, which hold little but numbers.
    for part in sorted(parts, key=lambda each: each.path)[:MOST_FILES]:
        if part.size <= room:
            room -= part.size
            xml = archives.read_member(content, name, part.path).decode(errors="replace")
            yield html.unescape(_TAG.sub("", _BREAK.sub(" ", xml))).replace("\0", "")
