"""Compares incoming messages, and their places on cases, with what the events state."""

import re
from collections.abc import Iterator, Sequence

from django.utils import translation

from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.inbox import NO_REPLIES, IncomingMessage
from coordination.services.inbox.events import InboxEvent

State = IncomingMessage.State


def discrepancies(case: Case, events: Sequence[Event]) -> Iterator[str]:
    received = {_message_of(each): each for each in events if each.kind == InboxEvent.RECEIVED}
    read = {each.number: _message_of(each) for each in events if each.kind == InboxEvent.READ}
    for filing in case.filings.select_related("message").defer("message__search_text"):
        message = filing.message
        if (filed := received.pop(message.pk, None)) is None:
            yield f"no event states that message {message.pk} is filed on it"
        elif message.nature in NO_REPLIES and not _calls_it_harmless(filed):
            yield f"no event states that message {message.pk} is harmless"
        elif filing.read_event_id is None:
            if message.state != State.UNREAD:
                yield f"no event states that message {message.pk} was dealt with"
        elif message.nature not in NO_REPLIES and read.get(filing.read_event_id) != message.pk:
            yield f"no event states that message {message.pk} was dealt with"
    for filed in received.values():
        yield f"the message of event {filed.number} is no longer filed on it"


def cleared_without_event() -> Iterator[str]:
    """A sentence for each message that left the tray, though nobody filed or dismissed it."""
    # Messages first, so that one dismissed meanwhile has its event.
    gone = IncomingMessage.objects.exclude(state=State.TRAY).filter(filings=None)
    keys = set(gone.values_list("pk", flat=True))
    dismissals = Event.objects.filter(kind=InboxEvent.DISMISSED).only("data")
    for key in sorted(keys - {_message_of(each) for each in dismissals}):
        yield f"Message {key}: no event states that it left the tray."


def _message_of(event: Event) -> int:
    """Events name a message by its page."""
    return int(["", *re.findall(r"\d+", event.data["url"])][-1])


def _calls_it_harmless(filed: Event) -> bool:
    with translation.override("en"):
        openings = tuple(f"{each.label} from " for each in NO_REPLIES)
    return filed.text.rpartition("\n")[2].startswith(openings)
