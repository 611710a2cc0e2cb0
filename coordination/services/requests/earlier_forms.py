"""Withdraws a cell's pending data from an older request, once it is changed or suppressed.

Nobody is written to: the notice that does it has already passed between the offices.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from django.db.models import Q, QuerySet

from coordination.formats.notices import Action, Notice, Target
from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell
from coordination.models.requests import Request, RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.outcomes import COORDINATED, REPLIES, Outcome, Ruling, ruling_for
from coordination.services.register.batches import batches
from coordination.services.register.matching import is_derived
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.history import is_same_data
from coordination.services.requests.rulings import file_rulings, file_withdrawal
from coordination.services.requests.settling import standing_answers, updating


def versions_of(rows: Iterable[RegisteredCell]) -> dict[int, list[Coordination]]:
    """By each row's key, newest first, with their requests."""
    versions = defaultdict(list)
    for some in batches(list({row.pk for row in rows})):
        found = Coordination.objects.filter(registered__in=some)
        related = "requested__evidence", "requested__request__version"
        for each in found.prefetch_related("registered", *related):
            versions[each.registered_id].append(each)
    return versions


def undecided(versions: Iterable[Coordination], day: date) -> list[RequestedCell]:
    """Those that were on the clock on that day, or have not been sent."""
    return [v.requested for v in versions if v.requested and _was_undecided(v.requested, day)]


def take_off_the_clock(
    cells: Iterable[RequestedCell],
    day: date,
    reason: str,
    *,
    by: User | None,
    uploads: Sequence[tuple[str, bytes]] = (),
) -> list[Request]:
    """Withdraws the cells as of that day, inside `writing()`. Returns their requests."""
    by_request = defaultdict(list)
    for cell in dict.fromkeys(cells):
        by_request[cell.request_id].append(cell)
    requests = list(Request.objects.filter(pk__in=by_request).order_by("pk"))
    for request in requests:
        with updating(request):
            file_withdrawal(request, by_request[request.pk], reason, day, by, uploads)
    return requests


def replaced_by(request: Request) -> list[RequestedCell]:
    """The forms of our request's cells that earlier requests of ours still hold undecided."""
    own = Coordination.objects.filter(requested__request=request, outcome=Outcome.PENDING.value)
    earlier = Coordination.objects.filter(
        registered__in=own.values("registered"),
        requested__request__lt=request,
        requested__request__neighbour=request.neighbour,
    )
    related = "requested__evidence", "requested__request__version"
    day = request.received_on or Office.current().today()
    return undecided(_changed_from(own, earlier.prefetch_related(*related)), day)


def replace_by_later_requests(request: Request, by: User | None) -> None:
    """For a request that is recorded only after the change that followed it."""
    own = Coordination.objects.filter(requested__request=request)
    later = Request.objects.filter(
        pk__in=Coordination.objects.filter(registered__in=own.values("registered")).values(
            "requested__request"
        ),
        neighbour=request.neighbour,
        received_on__gt=request.received_on,
    )
    for change in later.order_by("received_on"):
        assert change.received_on
        changed = Coordination.objects.filter(requested__request=change)
        earlier = own.prefetch_related("requested__evidence", "requested__request__version")
        cells = undecided(_changed_from(changed, earlier), change.received_on)
        replace(cells, change, change.received_on, by)


def _changed_from(
    newer: QuerySet[Coordination], earlier: Iterable[Coordination]
) -> list[Coordination]:
    """The `earlier` versions that differ from a `newer` one. A mere repeat replaces nothing."""
    data = {each.registered_id: each.evidence.cell for each in newer.select_related("evidence")}
    return [
        each
        for each in earlier
        if each.requested and each.registered_id in data
        if not is_same_data(each.requested.evidence.cell, data[each.registered_id])
    ]


def notices_of(request: Request, cells: Sequence[RequestedCell]) -> list[Notice]:
    """An ADD for each new cell, and a MODIFY for one that the neighbour has agreed or is weighing.

    A MODIFY names its target as the neighbour last saw it.
    """
    own = Coordination.objects.filter(requested__request=request)
    known = Coordination.objects.filter(
        Q(outcome__in=COORDINATED)
        | Q(outcome=Outcome.PENDING.value, requested__request__received_on__isnull=False),
        registered__in=own.values("registered"),
        ended_on=None,
    ).exclude(requested__request=request)
    latest = {v.registered_id: v.evidence.cell for v in known.select_related("evidence").reverse()}
    rows = dict(own.values_list("requested", "registered"))
    return [
        Notice(cell.evidence.cell, Action.MODIFY, _target(before))
        if (before := latest.get(rows[cell.pk]))
        else Notice(cell.evidence.cell)
        for cell in cells
    ]


def replace(cells: Iterable[RequestedCell], request: Request, day: date, by: User | None) -> None:
    """The request's changed cells take the place of these."""
    request.follows.add(*take_off_the_clock(cells, day, _replaced_in(request), by=by))


def restore(request: Request, by: User | None) -> None:
    """Undoes `replace`, where `request` bounced, or came only after the earlier final day."""
    reason = f"The changed cell in {request.reference} had not arrived."
    for earlier in request.follows.all():
        clock, arrived_on = earlier.clock, request.received_on
        replaced = earlier.cells.filter(outcome_text=_replaced_in(request))
        by_day: dict[date | None, dict[RequestedCell, Ruling]] = defaultdict(dict)
        for cell in replaced.filter(outcome=Outcome.WITHDRAWN) if clock else ():
            if arrived_on is None or (cell.is_covered and clock and clock.has_run_out(arrived_on)):
                # A correction voids all that went before it, so a reply must be stated again.
                replies = [each for each in standing_answers(cell) if each.outcome in REPLIES]
                ruling = ruling_for(replies, clock, date.min, covered=cell.is_covered, held=True)
                by_day[ruling.dated][cell] = ruling
        for day, rulings in by_day.items():
            with updating(earlier):
                dated = day or Office.current().today()
                file_rulings(earlier, RequestEvent.REPLY_CORRECTED, rulings, dated, by, reason)


def _replaced_in(request: Request) -> str:
    return f"Replaced by the changed cell in {request.reference}."


def _target(cell: CellData) -> Target:
    """An ID that was made up for an earlier coordination means nothing to the neighbour."""
    place = Target("", cell.operator, cell.frequency_mhz, cell.latitude, cell.longitude)
    return place if is_derived(cell.cell_id) and place.is_complete else Target.of(cell)


def _was_undecided(cell: RequestedCell, day: date) -> bool:
    clock = cell.request.clock
    if cell.outcome == Outcome.TACIT:
        assert clock
        assert clock.tacit_on
        return clock.received_on <= day < clock.tacit_on
    if not cell.is_pending or clock is None:
        return cell.is_pending
    # The sweep may not yet have noticed that silence coordinated it.
    is_tacit = cell.is_covered and clock.has_run_out(day) and not cell.request.hold
    return clock.received_on <= day and not is_tacit
