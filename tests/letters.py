"""Mail as the neighbour and its servers write it. All of it is invented."""

from email.message import EmailMessage
from email.policy import SMTP
from email.utils import make_msgid

from django.utils import timezone

from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.writer import write_t12
from coordination.services.inbox.intake import take_in
from tests.conftest import HOME_EMAIL, NEIGHBOUR_EMAIL


def letter(subject="Hello", text="Text.", *, sender=NEIGHBOUR_EMAIL, files=(), html="", **headers):
    """`In_Reply_To=` sets that header. `files` are names with their content."""
    message = EmailMessage(SMTP)
    given = {"From": sender, "To": HOME_EMAIL, "Subject": subject, "Date": timezone.now()}
    for name, value in (given | {"Message_ID": make_msgid(domain="ee.example")} | headers).items():
        message[name.replace("_", "-")] = value
    message.set_content(text)
    if html:
        message.add_alternative(html, subtype="html")
    for name, content in files:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return bytes(message)


def report(original, action="failed", recipient=NEIGHBOUR_EMAIL):
    """A delivery status notification (RFC 3464) that returns the bytes `original`."""
    head = f"""From: MAILER-DAEMON@lv.example
Subject: Delivery report
Message-ID: {make_msgid(domain="lv.example")}
Content-Type: multipart/report; report-type=delivery-status; boundary=part

--part

See below.
--part
Content-Type: message/delivery-status

Reporting-MTA: dns; mail.lv.example

Final-Recipient: rfc822; {recipient}
Action: {action}
Diagnostic-Code: smtp; {"550 5.1.1 No such user" if action == "failed" else "451 Try later"}

--part
Content-Type: message/rfc822

"""
    return head.replace("\n", "\r\n").encode() + original + b"\r\n--part--\r\n"


def arrive(content):
    return take_in(content, timezone.now())


def t12(*notices):
    sent_on = timezone.localdate()
    return "notices.txt", write_t12(
        notices, administration="EST", email=NEIGHBOUR_EMAIL, sent_on=sent_on
    )


def sheet(*cells, kind="csv"):
    return f"cells.{kind}", write_cells(cells, kind)
