"""From the bytes of any message, however malformed, to what it says."""

import codecs
import hashlib
import html
import mimetypes
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.message import Message
from email.utils import parseaddr, parsedate_to_datetime

from coordination.formats.decoding import marked_encoding
from coordination.mail import mime, outlook
from coordination.mail.text import decoded, words

LONGEST_TEXT = 500_000

_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,290}>")
_ADDRESS = re.compile(r"[\w.+'=-]{1,64}@[\w.-]{1,250}")
_TAG = re.compile(r"<style[^<]*</style>|<[^<>]*>", re.I)


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes = field(repr=False)
    # It belongs to a message that this one forwards or returns.
    is_enclosed: bool = False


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
    # Past the limits in `mime`: only its header was parsed.
    is_too_involved: bool = False
    is_encrypted: bool = False

    def header(self, name: str) -> str:
        return words(self.headers.get(name, ""))

    @property
    def sender(self) -> str:
        # Taken before decoding: an encoded name could otherwise pose as the address.
        given = self.headers.get("From", "")
        found = _ADDRESS.findall("".join(_MESSAGE_ID.findall(given)[-1:]) or _address_in(given))
        return found[-1].lower() if found else ""

    @property
    def sender_name(self) -> str:
        return words(self.headers.get("From", "").rpartition("<")[0]).strip('" ')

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


def parse(content: bytes) -> Parsed:
    """Takes an Outlook .msg file too."""
    content, is_whole = _as_sent(content)
    head, _, body = content.replace(b"\r\n", b"\n").partition(b"\n\n")
    headers = mime.header_of(head)
    parsed = Parsed(headers, _fingerprint(headers, head, body), is_damaged=not is_whole)
    try:
        for number, part in enumerate(mime.parts_of(content), 1):
            _take(part, parsed, number)
    except mime.TooInvolved:
        parsed = Parsed(headers, parsed.fingerprint, is_damaged=True, is_too_involved=True)
    except Exception:  # The standard library raises nearly anything on hostile structure.
        parsed.is_damaged = True
    parsed.is_damaged |= len(parsed.report) > LONGEST_TEXT
    parsed.report, parsed.enclosed = parsed.report[:LONGEST_TEXT], parsed.enclosed[:LONGEST_TEXT]
    if parsed.is_damaged and not parsed.text:
        parsed.plain = decoded(body[:LONGEST_TEXT])
    parsed.plain, parsed.html = parsed.plain[:LONGEST_TEXT].strip(), parsed.html[:LONGEST_TEXT]
    return parsed


def message_ids(text: str) -> list[str]:
    return list(dict.fromkeys(_MESSAGE_ID.findall(text)))[:100]


def addresses(text: str) -> set[str]:
    return {each.lower().rstrip(".") for each in _ADDRESS.findall(text)}


def _as_sent(content: bytes) -> tuple[bytes, bool]:
    """Undoes what Outlook or an editor does to a saved message, and says whether it could."""
    if outlook.is_msg(content):
        try:
            return outlook.msg_as_mime(content), True
        except Exception:  # As with MIME, a damaged file raises nearly anything.
            return b"\n\n" + hashlib.sha256(content).hexdigest().encode(), False
    if (encoding := marked_encoding(content)) and encoding != "UTF-8":
        with suppress(UnicodeError):
            content = content.decode(encoding).encode()
    return content.removeprefix(codecs.BOM_UTF8).lstrip(), True


def _fingerprint(headers: Message, head: bytes, body: bytes) -> str:
    """Alike for two deliveries of one message. A Message-ID alone is not: senders reuse them."""
    if "Message-ID" in headers:
        names = ("Message-ID", "From", "Date", "Subject")
        head = "\n".join(words(headers.get(name, "")) for name in names).encode()
    return hashlib.sha256(head + b"\n\n" + body.rstrip()).hexdigest()


def _take(part: mime.Part, parsed: Parsed, number: int) -> None:
    kind, name = part.kind, words(part.message.get_filename(""))
    parsed.is_damaged |= part.is_damaged
    parsed.is_encrypted |= part.is_encrypted
    if kind.startswith("multipart/"):  # Its boundary is missing.
        parsed.is_damaged = True
    elif kind in mime.REPORTS:
        parsed.report += "" if part.is_enclosed else f"{part.fields}\n\n"
    elif kind.startswith("message/") or kind == "text/rfc822-headers":
        parsed.enclosed += part.fields
    elif kind == "text/plain" and not name:
        parsed.plain += f"{part.text}\n\n"
    elif kind == "text/html" and not name:
        parsed.html += part.text
    else:
        name = name or f"part-{number}{mimetypes.guess_extension(kind) or ''}"
        parsed.attachments.append(Attachment(name[-200:], part.content, part.is_enclosed))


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
