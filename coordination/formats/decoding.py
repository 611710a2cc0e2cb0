"""Bytes to text. Detectors take short Baltic text for Windows-1250, so none is used."""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

from coordination.formats.limits import unreadable_file
from coordination.rules.text import gettext as _

# Estonian š and ž as Windows-1252 saves them are undefined in 1257, which tells the two apart.
BALTIC_CODE_PAGES = ("Windows-1257", "Windows-1252")

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_LINE_BREAK = re.compile(r"\r\n|\r|\n")
_END_OF_FILE_PADDING = "\x1a\x00"


class Decoded(NamedTuple):
    text: str
    assumed_code_page: str = ""


def decode(content: bytes, filename: str, code_pages: Sequence[str] = BALTIC_CODE_PAGES) -> Decoded:
    """Unicode where the bytes are that, otherwise the first of `code_pages` that fits."""
    marked = marked_encoding(content)
    try:
        return Decoded(_as_text(content.decode(marked or "UTF-8"), filename))
    except UnicodeDecodeError as error:
        bad_line = content.count(b"\n", 0, error.start) + 1
    if b"\x00" in content and not marked:
        raise unreadable_file(filename, _not_text())
    if not marked and not _is_mostly_utf8(content):
        for code_page in code_pages:
            try:
                return Decoded(_as_text(content.decode(code_page), filename), code_page)
            except UnicodeError:
                continue
    cause = _("The text here is damaged, or in an unknown encoding. Save the file as UTF-8.")
    raise unreadable_file(filename, cause, bad_line)


def marked_encoding(content: bytes) -> str:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one; else ""."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for zeros, encoding in ((start[1::2], "UTF-16-LE"), (start[::2], "UTF-16-BE")):
        if zeros.count(0) > len(start) / 3:
            return encoding
    return ""


def lines_of(text: str) -> list[str]:
    """Unlike `str.splitlines`, this numbers lines as an editor does."""
    return _LINE_BREAK.split(text)


def _is_mostly_utf8(content: bytes) -> bool:
    """A code page would garble every letter of a UTF-8 file that has one stray byte."""
    strays = content.decode("UTF-8", "replace").count("\ufffd")
    return len(_UTF8_LETTER.findall(content)) > strays


def _as_text(text: str, filename: str) -> str:
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE_PADDING)
    if "\x00" in text or text.startswith("%PDF-"):
        raise unreadable_file(filename, _not_text())
    return text


def _not_text() -> str:
    return _("This is not a kind of file that can be read here.")
