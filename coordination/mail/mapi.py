"""A message as Outlook keeps it, a set of numbered properties, and the same message as MIME."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from email.message import MIMEPart
from email.parser import HeaderParser
from email.policy import SMTP
from email.utils import format_datetime
from enum import IntEnum
from hashlib import sha256

import compressed_rtf
from striprtf.striprtf import rtf_to_text

from coordination.mail.text import decoded

# The type of a property whose text is UTF-16 (MS-OXCDATA, 2.11.1).
UNICODE = 0x001F
MOST_ITEMS = 1000
# Unpacking is slow, and RTF any larger is mostly pictures.
_LONGEST_RTF = 300_000
_DEEPEST = 20
_EPOCH = datetime(1601, 1, 1, tzinfo=UTC)


class Tag(IntEnum):
    """From MS-OXPROPS."""

    SUBJECT = 0x0037
    SUBMIT_TIME = 0x0039
    TRANSPORT_HEADERS = 0x007D
    SENDER_NAME = 0x0C1A
    SENDER_ADDRESS = 0x0C1F
    DELIVERY_TIME = 0x0E06
    BODY = 0x1000
    RTF = 0x1009
    HTML = 0x1013
    MESSAGE_ID = 0x1035
    REFERENCES = 0x1039
    IN_REPLY_TO = 0x1042
    DISPLAY_NAME = 0x3001
    ATTACHMENT_DATA = 0x3701
    SHORT_FILE_NAME = 0x3704
    FILE_NAME = 0x3707
    MIME_TYPE = 0x370E
    INTERNET_CODE_PAGE = 0x3FDE
    CODE_PAGE = 0x3FFD
    SENDER_SMTP_ADDRESS = 0x5D01


@dataclass
class Item:
    """A message or one of its attachments. Each property is its type and its bytes."""

    properties: dict[int, tuple[int, bytes]] = field(default_factory=dict)
    attachments: list["Item"] = field(default_factory=list)
    # Of an attachment that is itself a message.
    embedded: "Item | None" = None

    def raw(self, tag: Tag) -> bytes:
        return self.properties.get(tag, (0, b""))[1]

    def text(self, *tags: Tag, code_page: str | None = None) -> str:
        """The first of them that is set."""
        for tag in tags:
            kind, raw = self.properties.get(tag, (0, b""))
            if text := decoded(raw, "utf-16-le" if kind == UNICODE else code_page):
                return text
        return ""

    def code_page(self, tag: Tag) -> str | None:
        number = int.from_bytes(self.raw(tag)[:4], "little")
        if 28591 <= number <= 28605:
            return f"iso-8859-{number - 28590}"
        return f"cp{number}" if number else None

    def moment(self, tag: Tag) -> str:
        ticks = int.from_bytes(self.raw(tag), "little")
        return format_datetime(_EPOCH + timedelta(microseconds=ticks // 10)) if ticks else ""


def as_mime(message: Item) -> bytes:
    """The same item always gives the same bytes, so that it is never stored twice."""
    items = list(_all_within(message, depth=0))
    if len(items) > MOST_ITEMS or sum(len(_rtf_alone(each)) for each in items) > _LONGEST_RTF:
        raise ValueError("It holds too much to unpack.")
    return _as_mime(message)


def _all_within(item: Item, depth: int) -> Iterator[Item]:
    if depth > _DEEPEST:
        raise ValueError("Its messages are nested too deeply.")
    yield item
    for each in filter(None, [*item.attachments, item.embedded]):
        yield from _all_within(each, depth + 1)


def _rtf_alone(message: Item) -> bytes:
    """Its text as packed RTF, if it has it in no other form."""
    return b"" if message.text(Tag.BODY, Tag.HTML) else message.raw(Tag.RTF)


def _as_mime(message: Item) -> bytes:
    code_page = message.code_page(Tag.CODE_PAGE)
    parts = [*_texts(message, code_page), *(_attached(x, code_page) for x in message.attachments)]
    boundary = sha256(b"".join(parts)).hexdigest().encode()
    lines = [f"{name}: {' '.join(value.split())}".encode() for name, value in _header(message)]
    lines.append(b"Content-Type: multipart/mixed; boundary=%b\r\n" % boundary)
    for part in parts or [b"\r\n"]:
        lines += [b"--" + boundary, part]
    return b"\r\n".join([*lines, b"--%b--" % boundary])


def _header(message: Item) -> list[tuple[str, str]]:
    """As it arrived. Mail from within one Exchange has none, and gets it from its properties."""

    def text(*tags: Tag) -> str:
        return message.text(*tags, code_page=message.code_page(Tag.CODE_PAGE))

    arrived = text(Tag.TRANSPORT_HEADERS).lstrip()
    if arrived.startswith("Microsoft Mail Internet Headers"):
        arrived = arrived.partition("\n")[2]
    header = HeaderParser().parsestr(arrived)
    name, address = text(Tag.SENDER_NAME), text(Tag.SENDER_SMTP_ADDRESS, Tag.SENDER_ADDRESS)
    delivered = message.moment(Tag.DELIVERY_TIME)
    known = {
        "From": f"{name} <{address}>" if "@" in address else name,
        "Subject": text(Tag.SUBJECT),
        "Date": message.moment(Tag.SUBMIT_TIME),
        "Received": delivered and f"by Outlook; {delivered}",
        "Message-ID": text(Tag.MESSAGE_ID),
        "In-Reply-To": text(Tag.IN_REPLY_TO),
        "References": text(Tag.REFERENCES),
    }
    fields = [*header.raw_items(), *((k, v) for k, v in known.items() if v and k not in header)]
    return [(k, v) for k, v in fields if not k.lower().startswith("content-")]


def _texts(message: Item, code_page: str | None) -> list[bytes]:
    plain = message.text(Tag.BODY, code_page=code_page)
    html = message.text(Tag.HTML, code_page=message.code_page(Tag.INTERNET_CODE_PAGE) or code_page)
    if packed := _rtf_alone(message):
        rtf = compressed_rtf.decompress(packed).decode("latin-1")
        plain = rtf_to_text(rtf, code_page or "cp1252", errors="replace")
    given = {"text/plain": plain, "text/html": html}
    return [_part(text.encode(errors="replace"), kind) for kind, text in given.items() if text]


def _attached(attachment: Item, code_page: str | None) -> bytes:
    if attachment.embedded:
        return b"Content-Type: message/rfc822\r\n\r\n" + _as_mime(attachment.embedded)
    content = attachment.raw(Tag.ATTACHMENT_DATA)
    if attachment.text(Tag.MIME_TYPE).lower() == "multipart/signed":
        return content  # Outlook keeps signed mail whole, as one attachment (MS-OXOSMIME).
    name = attachment.text(
        Tag.FILE_NAME, Tag.SHORT_FILE_NAME, Tag.DISPLAY_NAME, code_page=code_page
    )
    return _part(content, "application/octet-stream", " ".join(name.split()) or "attachment")


def _part(content: bytes, kind: str, name: str | None = None) -> bytes:
    part = MIMEPart(SMTP)
    part.set_content(content, *kind.split("/"), filename=name)
    return bytes(part)
