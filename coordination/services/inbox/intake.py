"""Storing what arrives, once, and putting it on its cases."""

import hashlib
import logging
from datetime import date, datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.limits import check_size, unreadable_file
from coordination.mail import automatic
from coordination.mail.parsing import Parsed, parse
from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.inbox import IncomingMessage, Nature
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.cases import check_not_future
from coordination.services.inbox import filing, reports
from coordination.services.inbox.recognition import looks_like_request
from coordination.services.record import writing

logger = logging.getLogger(__name__)

LARGEST_MESSAGE_MB = 50
_OUTLOOK_MARK = b"\xd0\xcf\x11\xe0"


def take_in(
    content: bytes, arrived_at: datetime, *, problem: str = "", by: User | None = None
) -> IncomingMessage | None:
    """None for a copy of what Borderdesk itself sent. A message seen before is not stored again."""
    parsed = parse(content)
    if _is_our_own(parsed):
        return None
    same = IncomingMessage.objects.filter(fingerprint=parsed.fingerprint)
    if known := same.first():
        return known
    message = _described(parsed, arrived_at, problem)
    with writing():
        # Another sweep may have stored it while this one read its attachments.
        if known := same.first():
            return known
        message.file = files.store(f"message-{message.arrived_on}.eml", content)
        message.save()
        try:
            with writing():
                _put_on_its_cases(message, parsed, by)
        except Exception:  # It then waits in the tray, and the mail behind it is still read.
            logger.exception("Message %s could not be put on its case", message.pk)
            message.refresh_from_db()
    return message


def upload(name: str, content: bytes, arrived_on: date | None, *, by: User) -> IncomingMessage:
    """A saved message. Without `arrived_on`, its own headers say when it arrived."""
    check_size(content, name, LARGEST_MESSAGE_MB * 1024**2)
    if content.startswith(_OUTLOOK_MARK):
        cause = _("This is an Office file, such as Outlook's .msg. Save the message as .eml.")
        raise unreadable_file(name, cause)
    parsed = parse(content)
    if not parsed.header("From"):
        raise unreadable_file(name, _("This is not a saved e-mail: it has no From line."))
    arrived_at = _start_of(arrived_on) if arrived_on else parsed.received_at or parsed.written_at
    if arrived_at is None or arrived_at > timezone.now():
        message = _("The message does not show when it arrived. Give the day.")
        raise Refusal(message, field="arrived_on")
    if stored := take_in(content, arrived_at, by=by):
        return stored
    raise unreadable_file(name, _("Borderdesk sent this message itself. It is in Outgoing mail."))


def upload_file(name: str, content: bytes, arrived_on: date) -> IncomingMessage:
    """A request that came by another route. It waits in the tray like one that came by mail."""
    check_size(content, name)
    arrived_at = _start_of(arrived_on)
    fingerprint = hashlib.sha256(f"{arrived_on}".encode() + content).hexdigest()
    with writing():
        if known := IncomingMessage.objects.filter(fingerprint=fingerprint).first():
            return known
        file = files.store(name, content)
        return IncomingMessage.objects.create(
            fingerprint=fingerprint,
            file=file,
            state=IncomingMessage.State.TRAY,
            nature=Nature.FILE,
            looks_like_request=True,
            subject=file.name,
            search_text=folded(file.name),
            arrived_at=arrived_at,
            arrived_on=arrived_on,
        )


def _start_of(arrived_on: date) -> datetime:
    check_not_future(arrived_on, "arrived_on")
    if arrived_on.year < 2000:
        raise Refusal(_("Give the year in full, such as 2027."), field="arrived_on")
    return datetime.combine(arrived_on, time.min, Office.current().zone)


def _is_our_own(parsed: Parsed) -> bool:
    ours = OutgoingMail.objects.filter(message_id=parsed.message_id)
    return parsed.sender == Office.current().email.lower() and ours.exists()


def _described(parsed: Parsed, arrived_at: datetime, problem: str) -> IncomingMessage:
    office, subject = Office.current(), parsed.header("Subject")
    is_damaged = parsed.is_damaged or (not parsed.sender and not parsed.report)
    problem = problem or (IncomingMessage.Problem.DAMAGED if is_damaged else "")
    names = [each.name for each in parsed.attachments]
    message = IncomingMessage(
        fingerprint=parsed.fingerprint,
        state=IncomingMessage.State.TRAY,
        nature=automatic.nature_of(parsed),
        problem=problem,
        is_automatic=automatic.is_automatic(parsed),
        message_id=parsed.message_id,
        thread=parsed.thread,
        sender=parsed.sender[:320],
        sender_name=parsed.sender_name[:200],
        subject=subject[:500],
        search_text=folded(subject, parsed.header("From"), *names, parsed.text, parsed.enclosed),
        written_on=office.date_of(parsed.written_at) if parsed.written_at else None,
        arrived_at=arrived_at,
        arrived_on=office.date_of(arrived_at),
    )
    try:
        message.looks_like_request = looks_like_request(message, parsed)
    except Exception:  # A stranger's attachment must not keep the mail behind it from being read.
        logger.exception("The attachments of message %s could not be read", parsed.fingerprint)
        message.problem = IncomingMessage.Problem.DAMAGED
    return message


def _put_on_its_cases(message: IncomingMessage, parsed: Parsed, by: User | None) -> None:
    is_report = message.nature in (Nature.BOUNCE, Nature.DELAY)
    if is_report and (mail := reports.mail_reported_on(parsed)):
        reports.take(message, parsed, mail, by=by)
    else:
        filing.match(message, by=by)
