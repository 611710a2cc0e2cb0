"""Works a request out again from its events: its cells, answers, clock, outcomes and status."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date

from django.utils import translation

from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.requests import Answer, Direction, Hold, Request, RequestedCell
from coordination.rules.outcomes import REPLIES, Outcome, ruling_for
from coordination.services.requests.answers import describe
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.facts import replayed
from coordination.services.requests.holds import ENDS_WAIT_FOR_REPLY
from coordination.services.requests.mending import is_overlooked
from coordination.services.requests.settling import standing_answers, summarise
from coordination.services.verification.columns import last_of, unstated

_ANSWERING = (
    *(RequestEvent.REPLIED, RequestEvent.REPLIED_LATE, RequestEvent.REPLY_CORRECTED),
    *(RequestEvent.ANSWERED, RequestEvent.WITHDRAWN),
)
_ENDS_DELAY = (RequestEvent.RECEIVED, RequestEvent.RECEIPT_CORRECTED, RequestEvent.CLOCK_STOPPED)
_DERIVED = ("status", "reply_due_on", "final_day", "closed_on")


def discrepancies(request: Request, events: Sequence[Event]) -> Iterator[str]:
    cells = list(
        request.cells.select_related("evidence")
        .defer("evidence__result")
        .prefetch_related("answers")
    )
    worked_out, facts = copy(request), replayed(request, events)
    facts.apply_to(worked_out)
    yield from unstated(request, {name: getattr(facts, name) for name in facts.__slots__})
    stated = (each.data["own_periods"] for each in events if "own_periods" in each.data)
    yield from unstated(request, {"own_periods": next(stated, None)})
    yield from _parties(request, cells)
    yield from _cells(cells, events)
    yield from _answers(cells, events)
    yield from _outcomes(worked_out, cells, events)
    if cells:
        summarise(worked_out, cells)
        yield from unstated(request, {name: getattr(worked_out, name) for name in _DERIVED})
    awaits_silence = any(each.awaits_silence for each in cells)
    yield from _holds(request, events, awaits_silence)
    if request.decision_owed_for_id is None and _has_undecided_outcome(worked_out, cells, events):
        yield "a decision is owed, but the sweep would not issue it (decision_owed_for)"
    if is_overlooked(worked_out, awaits_silence, Office.current().today()):
        yield "its clock runs, but the sweep would not look at it in time (next_due_on)"


def _parties(request: Request, cells: Sequence[RequestedCell]) -> Iterator[str]:
    """They follow from the evidence and the terms, whose digests are in the chain."""
    home = Office.current().country
    if cells:
        is_ours = cells[0].evidence.country == home
        yield from unstated(
            request, {"direction": Direction.OUTGOING if is_ours else Direction.INCOMING}
        )
    if request.terms:
        yield from unstated(request, {"neighbour": request.terms.neighbour_of(home)})


def _holds(request: Request, events: Sequence[Event], awaits_silence: bool) -> Iterator[str]:
    """Only the wait for a reply must stand once stated. The sweep works out the others anew."""
    delay = last_of(events, RequestEvent.DELAYED, *_ENDS_DELAY)
    is_delayed = delay is not None and delay.kind == RequestEvent.DELAYED
    yield from unstated(request, {"delivery_delayed": is_delayed})
    held = last_of(events, RequestEvent.HELD)
    with translation.override("en"):
        stated = next((each for each in Hold if held and held.text == each.label), "")
    is_unentered = stated == Hold.UNENTERED_REPLY and not last_of(events, *ENDS_WAIT_FOR_REPLY)
    if request.hold or (is_unentered and awaits_silence):
        yield from unstated(request, {"hold": stated})


def _has_undecided_outcome(
    request: Request, cells: Sequence[RequestedCell], events: Sequence[Event]
) -> bool:
    """Whether silence or a reply has called for a decision since the last one."""
    last = last_of(events, RequestEvent.DECIDED, RequestEvent.TACIT, RequestEvent.TACIT_UNDONE)
    if last and last.kind != RequestEvent.DECIDED:
        return True
    if not last and request.is_outgoing and not request.is_closed:
        return False
    first_stated = (
        min((each.event_id for each in cell.answers.all() if each.ruling == cell.ruling), default=0)
        for cell in cells
        if cell.outcome in REPLIES
    )
    return any(number > (last.number if last else 0) for number in first_stated)


def _cells(cells: Sequence[RequestedCell], events: Sequence[Event]) -> Iterator[str]:
    stated: Counter[str] = Counter()
    for event in events:
        stated.update(event.data.get("evidence", ()))
        stated.subtract(event.data.get("replaces", ()))
    for cell in cells:
        if stated[cell.evidence.digest] < 1:
            yield f"no event states the evidence of {cell}"
        stated[cell.evidence.digest] -= 1
    for digest in +stated:
        yield f"the cell with the evidence {digest[:12]} is no longer on it"


def _answers(cells: Sequence[RequestedCell], events: Sequence[Event]) -> Iterator[str]:
    """An event's text begins with what its answers say, a line for each group of cells."""
    filed: dict[int, list[Answer]] = defaultdict(list)
    for answer in sorted((a for cell in cells for a in cell.answers.all()), key=lambda a: a.pk):
        filed[answer.event_id].append(answer)
    with translation.override("en"):
        openings = tuple(f"\n{each.label}: " for each in Outcome)
    for event in events:
        answers = filed.pop(event.number, [])
        if not answers and event.kind not in _ANSWERING:
            continue
        said = "\n".join(describe({each.cell: each.ruling for each in answers})).replace("\0", "")
        is_correction = event.kind == RequestEvent.REPLY_CORRECTED
        rest = event.text.removeprefix(said)
        is_whole = rest[:1] == "\n" and not rest.startswith(openings) and is_correction
        if not (answers and (is_whole or not rest)) or any(
            (each.dated, each.voids_earlier) != (event.effective_on, is_correction)
            for each in answers
        ):
            yield f"its answers are not those of event {event.number}"
    for number in filed:
        yield f"an answer rests on event {number}, which is another case's"


def _outcomes(
    request: Request, cells: Sequence[RequestedCell], events: Sequence[Event]
) -> Iterator[str]:
    """Leaves each cell with the ruling that follows. Silence counts only once it is recorded."""
    silences = {each.effective_on for each in events if each.kind == RequestEvent.TACIT}
    clock = request.clock
    for cell in cells:
        is_tacit = cell.outcome == Outcome.TACIT and clock and clock.tacit_on in silences
        answers = standing_answers(cell)
        ruling = ruling_for(answers, clock, date.max, covered=cell.is_covered, held=not is_tacit)
        if ruling != cell.ruling:
            details = f" on {cell.outcome_on} {cell.ruling.terms}".rstrip()
            stored = cell.outcome + (details if ruling.outcome == cell.outcome else "")
            yield f"no event states the outcome of {cell}, {stored}"
            cell.ruling = ruling
