"""Recomputes a request's outcomes and status, and whether a reminder or decision is due.

It looks only at how things stand today, never at what the last sweep did. So missed and
repeated sweeps end the same way.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.forms import model_to_dict
from django.utils import translation

from coordination.models.files import is_rehearsal
from coordination.models.office import Office
from coordination.models.requests import Hold, Letter, Request, RequestedCell
from coordination.models.timekeeping import ClockDoubt
from coordination.rules.outcomes import REPLIES, Outcome, Ruling, ruling_for, status_of
from coordination.services import letters, outbox, watching
from coordination.services.cases import changing
from coordination.services.record import record, writing
from coordination.services.register import standing
from coordination.services.requests.events import RequestEvent, names_of
from coordination.services.requests.facts import version_on as version_on
from coordination.services.requests.holds import has_unentered_reply, reason_to_hold
from coordination.services.timekeeping import doubts


@contextmanager
def updating(request: Request) -> Iterator[None]:
    """Change a request's facts inside this; their consequences are saved with them."""
    doubt = doubts.examine()  # First, or the act's own event would vouch for its date.
    with changing(request):
        reminded_on = request.reminder_sent_on
        yield
        _settle(request, doubt)
        # A tacit decision states whether and when the reminder was given.
        is_tacit = request.cells.filter(outcome=Outcome.TACIT).exists
        if request.reminder_sent_on != reminded_on and request.is_outgoing and is_tacit():
            request.decision_owed_for = request.events.last()


def advance(request_id: int) -> None:
    """Apply whatever the passing of time has made due."""
    with writing():
        request = Request.objects.select_related("version").get(pk=request_id)
        before = model_to_dict(request)
        if _settle(request, doubts.examine()) or model_to_dict(request) != before:
            request.edition += 1
            request.save()


def summarise(request: Request, cells: list[RequestedCell]) -> None:
    clock = request.clock
    request.reply_due_on = clock.reply_due_on if clock else None
    request.final_day = clock.final_day if clock else None
    request.status = status_of(
        [Outcome(cell.outcome) for cell in cells],
        draft=request.is_draft,
        received=clock is not None,
        held=bool(request.hold),
    )
    dates = [cell.outcome_on for cell in cells if cell.outcome_on]
    request.closed_on = max(dates) if request.is_closed else None


def _settle(request: Request, doubt: ClockDoubt | None) -> bool:
    """Returns whether any cell's outcome changed.

    While the date is in doubt, only what is due by the earlier of the two possible days is due.
    """
    office = Office.current()
    today, latest = map(office.date_of, doubt.bounds()) if doubt else (office.today(), None)
    cells = list(
        request.cells.select_related("evidence")
        .defer("evidence__result")
        .prefetch_related("answers")
    )
    dates_before = (request.reply_due_on, request.final_day)
    changed = _apply_rulings(request, cells, today, latest)
    summarise(request, cells)
    if changed:
        standing.follow(request)
    _keep_reminder_in_step(request, cells, today)
    request.next_due_on = _next_due(request, cells, today)
    redated = request.is_closed and dates_before != (request.reply_due_on, request.final_day)
    if (changed or redated) and _calls_for_decision(request, cells):
        request.decision_owed_for = request.events.last()
    return changed


def _apply_rulings(
    request: Request, cells: list[RequestedCell], today: date, latest: date | None
) -> bool:
    """`latest` is the last day that it may be, if the date is in doubt."""
    clock = request.clock
    hold = _hold(request, today)
    was_tacit = {cell.pk for cell in cells if cell.outcome == Outcome.TACIT}
    changed = []
    for cell in cells:
        # A hold keeps a cell from turning tacit; it does not take back a decision.
        held = bool(hold or latest) and cell.pk not in was_tacit
        ruling = ruling_for(
            standing_answers(cell), clock, latest or today, covered=cell.is_covered, held=held
        )
        if ruling != cell.ruling:
            watching.note_change(cell)
            cell.ruling = ruling
            changed.append(cell)
    RequestedCell.objects.bulk_update(
        changed,
        ["outcome", "outcome_on", "outcome_text", "max_erp_dbw", "conditions"],
        batch_size=200,
    )

    is_waiting = any(cell.awaits_silence for cell in cells)
    if hold and is_waiting and hold != request.hold:
        with translation.override("en"):
            record(RequestEvent.HELD, case=request, by=None, text=str(hold.label))
    request.hold = hold if hold and is_waiting else ""
    if undone := [c for c in changed if c.pk in was_tacit and c.outcome != Outcome.TACIT]:
        record(RequestEvent.TACIT_UNDONE, case=request, by=None, text=names_of(undone))
    if silent := [cell for cell in changed if cell.outcome == Outcome.TACIT]:
        _record_silence(request, silent)
    return bool(changed)


def _hold(request: Request, today: date) -> Hold | None:
    if has_unentered_reply(request):
        return Hold.UNENTERED_REPLY
    has_run_out = request.clock is not None and request.clock.has_run_out(today)
    hold = reason_to_hold(request) if request.is_outgoing and has_run_out else None
    # This one lifts by itself with the next read, so a preview must show what comes after it.
    if hold == Hold.UNREAD_MAILBOX and is_rehearsal() and not request.delivery_delayed:
        return None
    return hold


def standing_answers(cell: RequestedCell) -> list[Ruling]:
    kept: list[Ruling] = []
    for answer in cell.answers.all():
        kept = [answer.ruling] if answer.voids_earlier else [*kept, answer.ruling]
    return kept


def _record_silence(request: Request, cells: list[RequestedCell]) -> None:
    assert request.clock
    assert request.terms, "Silence coordinates only under an arrangement."
    who = "No reply came" if request.is_outgoing else "We were silent: this office did not reply"
    clause = request.terms.clauses.periods
    record(
        RequestEvent.TACIT,
        case=request,
        by=None,
        text=f"{who} by {request.clock.final_day} ({clause}): {names_of(cells)}",
        effective_on=request.clock.tacit_on,
    )


def _owes_reminder(request: Request, today: date) -> bool:
    clock = request.clock
    is_answered = request.is_closed or request.hold == Hold.UNENTERED_REPLY
    is_awaited = request.is_outgoing and not is_answered
    return is_awaited and clock is not None and clock.reminder_is_due(today)


def _keep_reminder_in_step(request: Request, cells: list[RequestedCell], today: date) -> None:
    """Owe the one reminder that is due now. Until it has gone, new facts have it written anew."""
    if _owes_reminder(request, today):
        answers = sum(len(cell.answers.all()) for cell in cells)
        occasion = f"{request.clock_event_id}/{request.extended_to}/{answers}"
        undoing = (doubts.ClockEvent.ANNULLED, RequestEvent.STRUCK_OUT)
        if undone := request.events.filter(kind__in=undoing).last():
            occasion += f"/{undone.number}"
        pending = request.cells.filter(outcome=Outcome.PENDING).select_related("evidence")
        letters.write(Letter.REMINDER, request, occasion, cells=pending)
    else:
        outbox.cancel(request.outgoing_mail.filter(purpose=Letter.REMINDER))


def _next_due(request: Request, cells: list[RequestedCell], today: date) -> date | None:
    clock = request.clock
    if clock is None or request.is_closed:
        return None
    # It stays due until the reminder has gone, so that a corrected address is picked up.
    if _owes_reminder(request, today) or (request.is_outgoing and today < clock.reply_due_on):
        return clock.reply_due_on
    # A held request stays due, so that every sweep looks whether the hold has lifted.
    return clock.tacit_on if any(cell.awaits_silence for cell in cells) else None


def _calls_for_decision(request: Request, cells: list[RequestedCell]) -> bool:
    """Silence and our own answer wait for no other cell. An outdated decision is superseded."""
    outcomes = {cell.outcome for cell in cells}
    if Outcome.TACIT in outcomes or request.decision_owed_for_id or request.decisions.exists():
        return True
    was_answered = not outcomes.isdisjoint(REPLIES)
    if request.is_closed:
        return was_answered or request.received_on is not None
    return was_answered and not request.is_outgoing
