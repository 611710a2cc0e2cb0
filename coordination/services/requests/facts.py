"""Recomputes day 0, the reminder and the extension from a request's events."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db.models import QuerySet

from coordination.models.arrangements import ArrangementVersion
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.requests import Request
from coordination.rules.clock import Clock
from coordination.services.requests.events import ReminderEvent, RequestEvent
from coordination.services.timekeeping.doubts import ClockEvent

# Recorded by modules above this one. The chain keeps these names for good.
_MAIL_WENT = ("mail.sent", "mail.sent_by_hand")

_STARTS = (RequestEvent.RECEIVED, RequestEvent.RECEIPT_CORRECTED)
_KINDS = (
    *(*_STARTS, RequestEvent.CLOCK_STOPPED, RequestEvent.REMINDED, RequestEvent.EXTENDED),
    *(RequestEvent.STRUCK_OUT, ClockEvent.ANNULLED, ReminderEvent.NOT_GIVEN, *_MAIL_WENT),
)
_COLUMNS = ("number", "case_id", "kind", "effective_on", "data", "author_id", "recorded_at")


@dataclass(frozen=True, slots=True)
class Facts:
    """Each is named after its column of `Request`."""

    received_on: date | None = None
    reminder_sent_on: date | None = None
    extended_to: date | None = None

    def differing_from(self, request: Request) -> list[str]:
        return [name for name in self.__slots__ if getattr(self, name) != getattr(request, name)]

    def apply_to(self, request: Request) -> None:
        for name in self.__slots__:
            setattr(request, name, getattr(self, name))


def facts_of(request: Request) -> Facts:
    return replayed(request, clock_events(Request.objects.filter(pk=request.pk))[request.pk])


def clock_events(requests: QuerySet[Request]) -> dict[int, list[Any]]:
    """By request, in order, and as bare rows: the sweep reads those of every open request."""
    events = Event.objects.filter(case__in=requests.values("pk"), kind__in=_KINDS)
    by_request = defaultdict(list)
    for event in events.values_list(*_COLUMNS, named=True):
        by_request[event.case_id].append(event)
    return by_request


def struck_out(events: Iterable[Event]) -> set[int]:
    return {each.data["event"] for each in events if each.kind == RequestEvent.STRUCK_OUT}


def replayed(request: Request, events: Sequence[Event]) -> Facts:
    facts, void = Facts(), struck_out(events)
    mail_went_on: date | None = None
    our_reminder_went_on: date | None = None
    for event in (each for each in events if each.number not in void):
        if event.kind in _STARTS:
            facts = _received(facts, request, event)
        elif event.kind == RequestEvent.CLOCK_STOPPED:
            facts = Facts()
        elif event.kind == RequestEvent.EXTENDED:
            facts = replace(facts, extended_to=date.fromisoformat(event.data["until"]))
        elif event.kind in _MAIL_WENT:
            mail_went_on = event.effective_on
        elif event.kind == ReminderEvent.NOT_GIVEN or event.data.get("reminder"):
            facts, our_reminder_went_on = replace(facts, reminder_sent_on=None), None
        elif event.kind == RequestEvent.REMINDED:
            # Our own mail proves its day. Under the strict reading staff may name its delivery.
            is_proved = facts.reminder_sent_on and facts.reminder_sent_on == our_reminder_went_on
            if not is_proved or request.periods.strict_reminder:
                facts = replace(facts, reminder_sent_on=event.effective_on)
            if event.author_id is None and event.effective_on == mail_went_on:
                our_reminder_went_on = mail_went_on
    return facts


def version_on(day: date, version: ArrangementVersion) -> ArrangementVersion:
    """The periods are those of the text in force on day 0."""
    return ArrangementVersion.objects.in_force(day).filter(key=version.key).first() or version


def _received(facts: Facts, request: Request, event: Event) -> Facts:
    """A later day 0 makes our reminder premature: another goes, if there is still time."""
    before, day = facts.received_on, event.effective_on
    assert day
    facts = replace(facts, received_on=day)
    if not (request.is_outgoing and facts.reminder_sent_on and before and day > before):
        return facts
    periods = version_on(day, request.version).terms.periods if request.version else request.periods
    unreminded = Clock(periods, day, None, facts.extended_to)
    is_too_late = unreminded.has_run_out(Office.current().date_of(event.recorded_at))
    is_premature = facts.reminder_sent_on < unreminded.reply_due_on
    return replace(facts, reminder_sent_on=None) if is_premature and not is_too_late else facts
