"""Matches a message to cases by thread or reference, and marks it read or dismissed."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.mail.mentions import References, names
from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.inbox import NO_REPLIES, Filing, IncomingMessage, Nature
from coordination.models.letters import OtherReference
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services.inbox.events import InboxEvent
from coordination.services.inbox.recognition import known_senders
from coordination.services.record import record, writing

State = IncomingMessage.State


def match(
    message: IncomingMessage, *, by: User | None = None, named: Iterable[Case] | None = None
) -> None:
    """By its threading headers, then by each reference that it names, if not `named` already."""
    for case in threaded_under(message):
        file(message, case, Filing.Ground.THREAD, by=by)
    for case in cases_named_in(message.search_text) if named is None else named:
        file(message, case, Filing.Ground.REFERENCE, by=by)


def gather_strays(case: Case) -> None:
    """A reminder may have arrived while its request still lay in the tray."""
    ids = set(case.filings.values_list("message__message_id", flat=True))
    for message in IncomingMessage.objects.filter(state=State.TRAY):
        if ids.intersection(message.thread):
            file(message, case, Filing.Ground.THREAD, by=None)
        elif names(message.search_text, case.reference):
            file(message, case, Filing.Ground.REFERENCE, by=None)


def file(
    message: IncomingMessage, case: Case, ground: str = Filing.Ground.STAFF, *, by: User | None
) -> Filing:
    """It stays unread there: filing says where a message belongs, not what it means."""
    with writing():
        filing, is_new = Filing.objects.get_or_create(
            message=message, case=case, defaults={"ground": ground}
        )
        if is_new:
            event = _record(
                InboxEvent.RECEIVED, message, case, by, _origin(message), with_file=True
            )
            if message.nature in NO_REPLIES:
                filing.read_event = event
                filing.save()
            _update_state(message)
    return filing


def mark_read(filing: Filing, finding: str, *, by: User | None) -> None:
    """Call in the transaction that records whatever follows from it, so no hold lifts early."""
    with writing():
        filing.refresh_from_db()
        if filing.is_unread:
            filing.read_event = _record(InboxEvent.READ, filing.message, filing.case, by, finding)
            filing.save()
            _update_state(filing.message)


def dismiss(messages: Iterable[IncomingMessage], reason: str, *, by: User | None) -> None:
    """They are kept, and can still be filed."""
    with writing():
        for message in messages:
            in_tray = IncomingMessage.objects.filter(pk=message.pk, state=State.TRAY)
            if not in_tray.update(state=State.DISMISSED):
                raise Refusal(_("“%(subject)s” is no longer in the tray.") % {"subject": message})
            text = f"{_origin(message)}\n{reason}"
            _record(InboxEvent.DISMISSED, message, None, by, text, with_file=True)


def correct_arrival(message: IncomingMessage, arrived_at: datetime, *, by: User) -> None:
    """Days that staff recorded from it, such as a request's day 0, stay as they are."""
    arrived_on = Office.current().date_of(arrived_at)
    with writing():
        message.refresh_from_db()
        if arrived_on == message.arrived_on:
            return
        text = f"It arrived on {arrived_on}, not on {message.arrived_on}."
        message.arrived_at, message.arrived_on = arrived_at, arrived_on
        message.save(update_fields=["arrived_at", "arrived_on"])
        cases: list[Case | None] = [each.case for each in message.filings.all()]
        for case in cases or [None]:
            _record(InboxEvent.ARRIVAL_CORRECTED, message, case, by, text)


def references(*, after: int = 0) -> References:
    """Of all cases, or of those with a key above `after`."""
    own = Case.objects.filter(pk__gt=after).values_list("pk", "reference")
    others = OtherReference.objects.filter(case__gt=after).values_list("case", "text")
    # Staff type these, and one such as "e-mail" would turn up in any letter.
    return References([*own, *(each for each in others if any(map(str.isdigit, each[1])))])


def cases_named_in(text: str, among: References | None = None) -> list[Case]:
    """`text` is folded."""
    return list(Case.objects.filter(pk__in=(among or references()).named_in(text)).order_by("pk"))


def threaded_under(message: IncomingMessage) -> QuerySet[Case]:
    ours = OutgoingMail.objects.filter(message_id__in=message.thread).values_list("case", flat=True)
    theirs = Filing.objects.filter(message__message_id__in=message.thread)
    return Case.objects.filter(pk__in=[*ours, *theirs.values_list("case", flat=True)])


def _update_state(message: IncomingMessage) -> None:
    message.state = State.UNREAD if message.filings.filter(read_event=None) else State.READ
    message.save(update_fields=["state"])


def _origin(message: IncomingMessage) -> str:
    if message.nature == Nature.FILE:
        return "Uploaded by staff."
    standing = "a known contact" if message.sender in known_senders() else "not a known contact"
    with translation.override("en"):
        return f"{message.get_nature_display()} from {message.sender or 'nobody'}, {standing}."


def _record(
    kind: InboxEvent,
    message: IncomingMessage,
    case: Case | None,
    by: User | None,
    text: str,
    *,
    with_file: bool = False,
) -> Event:
    return record(
        kind,
        case=case,
        by=by,
        text=f"{message.subject}\n{text}".strip(),
        effective_on=message.arrived_on if kind is InboxEvent.RECEIVED else None,
        data={"url": message.get_absolute_url(), "message_id": message.message_id},
        files=[message.file] if with_file else [],
    )
