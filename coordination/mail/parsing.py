"""From the bytes of any message, however malformed, to what it says."""

import codecs
import hashlib
import html
import mimetypes
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.parser import BytesParser
from email.policy import Compat32
from email.utils import parseaddr, parsedate_to_datetime

from coordination.formats.decoding import BALTIC_CODE_PAGES, marked_encoding

LONGEST_HEADER = 10_000
LONGEST_TEXT = 500_000
MOST_PARTS = 1000

_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,290}>")
_ADDRESS = re.compile(r"[\w.+'=-]{1,64}@[\w.-]{1,250}")
_ENCODED_WORDS = re.compile(
    r"(?:=\?[^?\s]+\?[bq]\?[^?]*\?=\s*(?==\?))*=\?[^?\s]+\?[bq]\?[^?]*\?=", re.I
)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_TAG = re.compile(r"<style[^<]*</style>|<[^<>]*>", re.I)
_REPORTS = ("delivery-status", "global-delivery-status", "disposition-notification")


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes = field(repr=False)


@dataclass
class Parsed:
    headers: Message
    fingerprint: str
    plain: str = ""
    html: str = ""
    # The fields of a delivery or read report, as text.
    report: str = ""
    # The header of any message enclosed in this one.
    enclosed: str = ""
    attachments: list[Attachment] = field(default_factory=list)
    is_damaged: bool = False

    def header(self, name: str) -> str:
        return _words(self.headers.get(name, ""))

    @property
    def sender(self) -> str:
        # Taken before decoding: an encoded name could otherwise pose as the address.
        given = self.headers.get("From", "")
        found = _ADDRESS.findall("".join(_MESSAGE_ID.findall(given)[-1:]) or _address_in(given))
        return found[-1].lower() if found else ""

    @property
    def sender_name(self) -> str:
        return _words(self.headers.get("From", "").rpartition("<")[0]).strip('" ')

    @property
    def message_id(self) -> str:
        return next(iter(message_ids(self.header("Message-ID"))), "")

    @property
    def thread(self) -> list[str]:
        return message_ids(f"{self.header('In-Reply-To')} {self.header('References')}")

    @property
    def written_at(self) -> datetime | None:
        return _moment(self.header("Date"))

    @property
    def received_at(self) -> datetime | None:
        """The topmost Received header is our own server's."""
        return _moment(self.header("Received").rpartition(";")[2])

    @property
    def text(self) -> str:
        """All of its words, for matching and searching."""
        return f"{self.plain}\n{html.unescape(_TAG.sub(' ', self.html))}".strip()


class _Lenient(Compat32):
    """The modern policy raises on many malformed headers. This one only hands them over."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        raw = value[:LONGEST_HEADER].encode("utf-8", "surrogateescape")
        return _decoded(raw).replace("\r", "").replace("\n", "")


def parse(content: bytes) -> Parsed:
    content = _as_sent(content)
    parser = BytesParser(policy=_Lenient())
    head, _, body = content.replace(b"\r\n", b"\n").partition(b"\n\n")
    headers = parser.parsebytes(head, headersonly=True)
    parsed = Parsed(headers, _fingerprint(headers, head, body))
    try:
        for number, (part, is_enclosed) in enumerate(_parts(parser.parsebytes(content)), 1):
            if number > MOST_PARTS:
                parsed.is_damaged = True
                break
            _take(part, parsed, number, is_enclosed)
    except Exception:  # The standard library raises nearly anything on hostile structure.
        parsed.is_damaged = True
    if parsed.is_damaged and not parsed.text:
        parsed.plain = _decoded(body[:LONGEST_TEXT])
    parsed.plain, parsed.html = parsed.plain[:LONGEST_TEXT].strip(), parsed.html[:LONGEST_TEXT]
    return parsed


def message_ids(text: str) -> list[str]:
    return list(dict.fromkeys(_MESSAGE_ID.findall(text)))[:100]


def addresses(text: str) -> set[str]:
    return {each.lower().rstrip(".") for each in _ADDRESS.findall(text)}


def _as_sent(content: bytes) -> bytes:
    """Undoes what an editor does to a saved message."""
    if (encoding := marked_encoding(content)) and encoding != "UTF-8":
        with suppress(UnicodeError):
            content = content.decode(encoding).encode()
    return content.removeprefix(codecs.BOM_UTF8).lstrip()


def _fingerprint(headers: Message, head: bytes, body: bytes) -> str:
    """Alike for two deliveries of one message. A Message-ID alone is not: senders reuse them."""
    if "Message-ID" in headers:
        names = ("Message-ID", "From", "Date", "Subject")
        head = "\n".join(_words(headers.get(name, "")) for name in names).encode()
    return hashlib.sha256(head + b"\n\n" + body.rstrip()).hexdigest()


def _parts(part: Message, is_enclosed: bool = False) -> Iterator[tuple[Message, bool]]:
    is_container = part.get_content_maintype() == "multipart" and part.is_multipart()
    if not is_container:
        yield part, is_enclosed
    if is_container or part.get_content_type() == "message/rfc822":
        for child in _children(part):
            yield from _parts(child, is_enclosed or not is_container)


def _children(part: Message) -> list[Message]:
    payload = part.get_payload()
    return [each for each in payload if isinstance(each, Message)] if part.is_multipart() else []


def _take(part: Message, parsed: Parsed, number: int, is_enclosed: bool) -> None:
    kind, name = part.get_content_type(), _words(part.get_filename(""))
    if part.get_content_maintype() == "multipart":  # Its boundary is missing.
        parsed.is_damaged = True
    elif part.is_multipart():
        fields = "".join(f"{k}: {v}\n" for child in _children(part) for k, v in child.items())
        if part.get_content_subtype() not in _REPORTS:
            parsed.enclosed += fields
        elif not is_enclosed:
            parsed.report += fields
    elif kind == "text/rfc822-headers":
        parsed.enclosed += _text_of(part)
    elif kind == "text/plain" and not name:
        parsed.plain += f"{_text_of(part)}\n\n"
    elif kind == "text/html" and not name:
        parsed.html += _text_of(part)
    else:
        name = name or f"part-{number}{mimetypes.guess_extension(kind) or ''}"
        parsed.attachments.append(Attachment(name[-200:], _bytes_of(part)))


def _bytes_of(part: Message) -> bytes:
    if encoding := part.get("Content-Transfer-Encoding"):
        part.replace_header("Content-Transfer-Encoding", encoding.strip())
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _text_of(part: Message) -> str:
    return _decoded(_bytes_of(part), part.get_content_charset()).replace("\r\n", "\n")


def _decoded(content: bytes, declared: str | None = None) -> str:
    for encoding in (declared or "utf-8", "utf-8", *BALTIC_CODE_PAGES):
        with suppress(LookupError, ValueError):
            return _UNSTORABLE.sub("", content.decode(encoding))
    return _UNSTORABLE.sub("", content.decode(errors="replace"))


def _words(header: str) -> str:
    decoded = _ENCODED_WORDS.sub(lambda run: _encoded_words(run[0]), header)
    return " ".join(_UNSTORABLE.sub("", decoded).split())


def _encoded_words(run: str) -> str:
    try:
        pieces = decode_header(run)
    except (HeaderParseError, ValueError):
        return run
    return "".join(each if isinstance(each, str) else _decoded(each, how) for each, how in pieces)


def _address_in(header: str) -> str:
    return parseaddr(header[:300])[1]


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError, IndexError):
        return None
    if not 1990 < moment.year < 3000:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
