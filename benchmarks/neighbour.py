"""What the neighbouring office writes."""

from datetime import datetime
from email.message import EmailMessage

from tests.servers.borderdesk import OUR_EMAIL, PARTNER_EMAIL


def reply_to(reference: str, written_at: datetime) -> EmailMessage:
    message = EmailMessage()
    message["From"], message["To"] = PARTNER_EMAIL, OUR_EMAIL
    message["Subject"] = f"Re: {reference}"
    message["Date"] = written_at
    message["Message-ID"] = f"<{reference}@est.example>"
    message.set_content(f"Here is our answer to your request {reference}.")
    return message
