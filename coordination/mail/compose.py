"""From a template to the bytes of a message."""

import mimetypes
from collections.abc import Sequence
from dataclasses import dataclass
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import make_msgid
from typing import Any

from django.template import Context, Engine
from django.utils import timezone, translation

from coordination.mail.parsing import message_ids
from coordination.models.files import StoredFile
from coordination.models.office import Office

# Seven-bit, so that any server takes the stored bytes as they are.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")


@dataclass(frozen=True)
class Composed:
    subject: str
    body: str
    message_id: str
    content: bytes


def compose(
    template: str,
    context: dict[str, Any],
    *,
    office: Office,
    to: str,
    attachments: Sequence[StoredFile] = (),
    thread: Sequence[str] = (),
    automatic: bool = False,
) -> Composed:
    """`thread` holds the Message-IDs that this one follows, oldest first."""
    subject, body = render_letter(template, context, office)
    message_id = make_msgid(domain=office.email.rpartition("@")[2].encode("idna").decode())
    message = EmailMessage(_POLICY)
    message["From"] = Address(_one_line(office.name), addr_spec=office.email)
    message["To"] = to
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
        content_type = mimetypes.guess_type(file.name)[0] or "application/octet-stream"
        maintype, subtype = content_type.split("/")
        message.add_attachment(file.read(), maintype, subtype, filename=file.name)
    return Composed(subject, body, message_id, message.as_bytes())


def render_letter(template: str, context: dict[str, Any], office: Office) -> tuple[str, str]:
    """Subject and body, in English, from a template that extends `mail/base.txt`."""
    letter = Engine.get_default().get_template(f"mail/{template}.txt")
    with translation.override("en"), timezone.override(office.zone):
        subject, body = (
            letter.render(Context(context | {"office": office, "part": part}, autoescape=False))
            for part in ("subject", "body")
        )
    return _one_line(subject), body.strip() + "\n"


def _one_line(text: str) -> str:
    """Users' text reaches headers, where a line break or an encoded word would change meaning."""
    return " ".join(text.split()).replace("=?", "= ?")
