"""From a template to the bytes of a message."""

import mimetypes
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from email.headerregistry import Address
from email.message import EmailMessage
from email.parser import BytesHeaderParser
from email.policy import SMTP
from email.utils import make_msgid
from typing import Any

from django.utils import timezone, translation

from coordination.formats.signatures import asic
from coordination.formats.t12.sections import charset_of
from coordination.mail.addresses import on_the_wire
from coordination.mail.parsing import message_ids
from coordination.mail.wording import StandardWording, fill, tidy
from coordination.models.files import StoredFile
from coordination.models.letters import Wording
from coordination.models.office import Office

# Seven-bit, so that any server takes the stored bytes as they are.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")
_SEVEN_BIT_LINE = re.compile(rb"[\t -~]{0,998}")


@dataclass(frozen=True)
class Composed:
    subject: str
    body: str
    message_id: str
    content: bytes
    # What each placeholder stood for.
    values: dict[str, str] = field(default_factory=dict)


def compose(
    template: str,
    context: dict[str, Any],
    *,
    office: Office,
    to: str,
    attachments: Sequence[StoredFile] = (),
    thread: Sequence[str] = (),
    automatic: bool = False,
    cc: Sequence[str] = (),
    language: str = "en",
) -> Composed:
    """`thread` holds the Message-IDs that this one follows, oldest first."""
    subject, body, values = _render(template, context, office, language)
    sender = on_the_wire(office.email)
    message_id = make_msgid(domain=sender.rpartition("@")[2])
    message = EmailMessage(_POLICY)
    message["From"] = Address(_one_line(office.name), addr_spec=sender)
    message["To"] = on_the_wire(to)
    if cc:
        message["Cc"] = ", ".join(map(on_the_wire, cc))
    message["Subject"] = subject
    message["Date"] = timezone.localtime(timezone=office.zone)
    message["Message-ID"] = message_id
    if thread:
        # Raw, because a Message-ID as long as Outlook's would be folded into encoded words.
        ids = message_ids(" ".join(thread))
        message.set_raw("In-Reply-To", " ".join(ids[-1:]))
        message.set_raw("References", " ".join(ids))
    if automatic:
        message["Auto-Submitted"] = "auto-generated"
    message.set_content(body)
    for file in attachments:
        _attach(message, file.name, file.read())
    return Composed(subject, body, message_id, message.as_bytes(), values)


def recomposed(
    content: bytes, body: str, attachments: Sequence[StoredFile], office: Office
) -> bytes:
    """A message that has not gone, dated now and with these attachments in place of its own."""
    message = EmailMessage(_POLICY)
    for name, value in BytesHeaderParser(policy=_POLICY).parsebytes(content).raw_items():
        if not name.lower().startswith(("content-", "mime-", "date")):
            message.set_raw(name, value)
    message["Date"] = timezone.localtime(timezone=office.zone)
    message.set_content(body)
    for file in attachments:
        _attach(message, file.name, file.read())
    return message.as_bytes()


def readdressed(content: bytes, to: str) -> bytes:
    """One of our own messages, with another To line and nothing else changed."""
    line = f"To: {on_the_wire(to)}".encode()
    return re.sub(rb"(?m)^To:[^\r]*(?:\r\n[ \t][^\r]*)*", lambda _old: line, content, count=1)


def as_draft(content: bytes) -> bytes:
    """The message marked so that Outlook opens it ready to send, not as one that was received."""
    return b"X-Unsent: 1\r\n" + content


def render_letter(
    template: str, context: dict[str, Any], office: Office, language: str = "en"
) -> tuple[str, str]:
    """Subject and body, from the office's wording or a template that extends `mail/base.txt`."""
    return _render(template, context, office, language)[:2]


def in_words(subject: str, body: str, values: dict[str, str]) -> tuple[str, str]:
    """A wording's subject and body with their placeholders filled."""
    return _one_line(fill(subject, values)), tidy(fill(body, values)) + "\n"


def _render(
    template: str, context: dict[str, Any], office: Office, language: str
) -> tuple[str, str, dict[str, str]]:
    standard = StandardWording(template, language)
    own = Wording.objects.filter(purpose=template, language=standard.language).first()
    wording = own or standard
    with translation.override(standard.language), timezone.override(office.zone):
        values = standard.values(context | {"office": office})
    subject, body = in_words(wording.subject, wording.body, values)
    # Whatever the wording, the reference leads the subject: replies find their case by it.
    if case := context.get("case"):
        subject = _one_line(f"{case.reference}: {subject}")
    return subject, body, values


def _attach(message: EmailMessage, name: str, content: bytes) -> None:
    """An enclosed message may not be base64 (RFC 2046, 5.2.1), and must stay byte for byte.

    One that cannot travel as it is therefore goes as a plain file.
    """
    content_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
    if name.lower().endswith(asic.ENDINGS):
        content_type = asic.MEDIA_TYPE
    lines = content.split(b"\r\n")
    if content_type == "message/rfc822" and all(map(_SEVEN_BIT_LINE.fullmatch, lines)):
        part = EmailMessage(_POLICY)
        part["Content-Type"] = content_type
        part.add_header("Content-Disposition", "attachment", filename=name)
        part.set_payload(content.decode("ascii"))
        if not message.is_multipart():
            message.make_mixed()
        message.attach(part)
    else:
        if content_type.startswith("message/"):
            content_type = "application/octet-stream"
        params = {"charset": charset_of(content)} if content_type.startswith("text/") else {}
        message.add_attachment(content, *content_type.split("/"), filename=name, params=params)


def _one_line(text: str) -> str:
    """Users' text reaches headers, where a line break or an encoded word would change meaning."""
    return " ".join(text.split()).replace("=?", "= ?")
