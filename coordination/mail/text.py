"""Decodes a message's text and headers, whatever character set they claim."""

import re
from contextlib import suppress
from email.errors import HeaderParseError
from email.header import decode_header

from coordination.formats.decoding import BALTIC_CODE_PAGES

_ENCODED_WORDS = re.compile(
    r"(?:=\?[^?\s]+\?[bq]\?[^?]*\?=\s*(?==\?))*=\?[^?\s]+\?[bq]\?[^?]*\?=", re.I
)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def decoded(content: bytes, declared: str | None = None) -> str:
    for encoding in (declared or "utf-8", "utf-8", *BALTIC_CODE_PAGES):
        with suppress(LookupError, ValueError):
            return _UNSTORABLE.sub("", content.decode(encoding))
    return _UNSTORABLE.sub("", content.decode(errors="replace"))


def words(header: str) -> str:
    """The header on one line, with its encoded words (RFC 2047) spelt out."""
    spelt = _ENCODED_WORDS.sub(lambda run: _encoded_words(run[0]), header)
    return " ".join(_UNSTORABLE.sub("", spelt).split())


def _encoded_words(run: str) -> str:
    try:
        pieces = decode_header(run)
    except (HeaderParseError, ValueError):
        return run
    return "".join(each if isinstance(each, str) else decoded(each, how) for each, how in pieces)
