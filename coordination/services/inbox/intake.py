"""Stores each incoming message once, and files it on the cases that it concerns."""

import hashlib
import logging
from collections.abc import Callable
from datetime import date, datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.limits import check_size, unreadable_file
from coordination.mail import automatic, outlook
from coordination.mail.addresses import spellings
from coordination.mail.parsing import Parsed, parse
from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.inbox import NO_REPLIES, IncomingMessage, Nature
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.cases import check_not_future
from coordination.services.inbox import filing, reports
from coordination.services.inbox.attached_text import attached_text
from coordination.services.inbox.recognition import looks_like_request
from coordination.services.record import writing

logger = logging.getLogger(__name__)

LARGEST_MESSAGE_MB = 50


def take_in(
    content: bytes,
    arrived_at: datetime,
    *,
    problem: str = "",
    by: User | None = None,
    only_if: Callable[[IncomingMessage, Parsed], bool] | None = None,
) -> IncomingMessage | None:
    """Stores a message, unless it was seen before.

    None for a copy of what Borderdesk itself sent, and for one that fails `only_if`.
    """
    parsed = parse(content)
    if _is_our_own(parsed):
        return None
    same = IncomingMessage.objects.filter(fingerprint=parsed.fingerprint)
    if known := same.first():
        return known
    message = _described(parsed, arrived_at, problem)
    if only_if and not only_if(message, parsed):
        return None
    # Every writer waits for the lock, so only the cases opened meanwhile are tried under it.
    references = filing.references()
    named = filing.cases_named_in(message.search_text, references)
    ending = "msg" if outlook.is_msg(content) else "eml"
    with writing():
        # Another sweep may have stored it while this one read its attachments.
        if known := same.first():
            return known
        message.file = files.store(f"message-{message.arrived_on}.{ending}", content)
        message.save()
        try:
            with writing():
                newer = filing.references(after=references.newest)
                named += filing.cases_named_in(message.search_text, newer)
                _put_on_its_cases(message, parsed, named, by)
        except Exception:  # It then waits in the tray, and the mail behind it is still read.
            logger.exception("Message %s could not be put on its case", message.pk)
            message.refresh_from_db()
    return message


def upload(name: str, content: bytes, arrived_on: date | None, *, by: User) -> IncomingMessage:
    """A saved message. Without `arrived_on`, its own headers say when it arrived.

    For a message that is on file already, `arrived_on` corrects the day.
    """
    check_size(content, name, LARGEST_MESSAGE_MB * 1024**2)
    parsed = parse(content)
    if outlook.is_msg(content) and not parsed.header("From"):
        cause = _(
            "This Office file is no Outlook message, or is damaged. "
            "Save the message as .eml, or again as .msg."
        )
        raise unreadable_file(name, cause)
    if not parsed.header("From"):
        raise unreadable_file(name, _("This is not a saved e-mail: it has no From line."))
    arrived_at = _start_of(arrived_on) if arrived_on else parsed.received_at or parsed.written_at
    if arrived_at is None or arrived_at > timezone.now():
        message = _("The message does not show when it arrived. Give the day.")
        raise Refusal(message, field="arrived_on")
    if stored := take_in(content, arrived_at, by=by):
        if arrived_on:
            filing.correct_arrival(stored, arrived_at, by=by)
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
    return parsed.sender in spellings(Office.current().email) and ours.exists()


def _described(parsed: Parsed, arrived_at: datetime, problem: str) -> IncomingMessage:
    office, subject = Office.current(), parsed.header("Subject")
    problem = problem or _problem_of(parsed)
    # What could not be read whole is not known to be harmless.
    nature = automatic.nature_of(parsed)
    names = [each.name for each in parsed.attachments]
    message = IncomingMessage(
        fingerprint=parsed.fingerprint,
        state=IncomingMessage.State.TRAY,
        nature=Nature.LETTER if problem and nature in NO_REPLIES else nature,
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
        if attached := folded(attached_text(parsed.attachments)):
            message.search_text += f" {attached}"
    except Exception:  # A stranger's attachment must not keep the mail behind it from being read.
        logger.exception("The attachments of message %s could not be read", parsed.fingerprint)
        message.problem = IncomingMessage.Problem.DAMAGED
    return message


def _problem_of(parsed: Parsed) -> str:
    if parsed.is_too_involved:
        return IncomingMessage.Problem.TOO_INVOLVED
    if parsed.is_encrypted:
        return IncomingMessage.Problem.ENCRYPTED
    is_damaged = parsed.is_damaged or (not parsed.sender and not parsed.report)
    return IncomingMessage.Problem.DAMAGED if is_damaged else ""


def _put_on_its_cases(
    message: IncomingMessage, parsed: Parsed, named: list[Case], by: User | None
) -> None:
    if message.is_report and (mail := reports.mail_reported_on(parsed)):
        reports.take(message, parsed, mail, by=by)
        # An unclear report on a letter may be a robot's decision, on other requests as well.
        if message.nature == Nature.NOTICE and message.filings.exists():
            filing.match(message, by=by, named=named)
    else:
        filing.match(message, by=by, named=named)
