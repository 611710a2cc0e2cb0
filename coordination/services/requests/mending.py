"""Finds requests whose stored dates disagree with their events, and puts them right.

The sweep picks its work by stored dates, so a wrong one could silence a clock or run it early.
"""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from coordination.models.office import Office
from coordination.models.requests import Request, RequestedCell
from coordination.rules.outcomes import UNFINISHED, Outcome, Status
from coordination.rules.verdict import Verdict
from coordination.services.record import record, writing
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.facts import Facts, clock_events, facts_of, replayed
from coordination.services.requests.settling import updating


def mend_stored_dates() -> None:
    """A step of the sweep, ahead of the deadlines. Staff see each mending on the home page."""
    unfinished, today = _unfinished(), Office.current().today()
    events = clock_events(unfinished)
    for request in unfinished.defer("search_text").prefetch_related("version"):
        if _wrong_columns(request, replayed(request, events[request.pk]), today):
            _mend(request.pk, today)


def is_overlooked(request: Request, awaits_silence: bool, today: date) -> bool:
    """Whether `next_due_on` would bring the sweep to it later than its reminder or its silence."""
    clock = request.clock
    if clock is None or request.is_closed:
        return False
    if request.is_outgoing and not clock.reminder_sent_on and not clock.has_run_out(today):
        due_on: date | None = clock.reply_due_on
    else:
        due_on = clock.tacit_on if awaits_silence else None
    return due_on is not None and (request.next_due_on or date.max) > due_on


def _unfinished() -> QuerySet[Request]:
    """By their cells too, since the status may be the very thing that is wrong."""
    pending = RequestedCell.objects.filter(outcome=Outcome.PENDING)
    covered = pending.filter(request=OuterRef("pk")).exclude(evidence__verdict=Verdict.NOT_COVERED)
    return Request.objects.filter(
        Q(status__in=UNFINISHED) | Q(pk__in=pending.values("request"))
    ).annotate(awaits_silence=Exists(covered))


def _wrong_columns(request: Request, facts: Facts, today: date) -> list[str]:
    wrong, clock = facts.differing_from(request), request.clock
    checks = {
        "reply_due_on": request.reply_due_on == (clock and clock.reply_due_on),
        "final_day": request.final_day == (clock and clock.final_day),
        "status": request.status in ((Status.OPEN, Status.HELD) if clock else UNFINISHED),
        "next_due_on": not is_overlooked(request, request.awaits_silence, today),  # type: ignore[attr-defined]
    }
    return wrong + [column for column, is_right in checks.items() if not is_right]


def _mend(request_id: int, today: date) -> None:
    with writing():
        # An act may have come between reading the request and reading its events.
        request = _unfinished().filter(pk=request_id).first()
        facts = request and facts_of(request)
        if not (request and facts and (wrong := _wrong_columns(request, facts, today))):
            return
        with updating(request):
            found = ", ".join(f"{column} {getattr(request, column)}" for column in wrong)
            text = f"These disagreed with the record, and were worked out again: {found}."
            record(RequestEvent.DATES_MENDED, case=request, by=None, text=text)
            facts.apply_to(request)
