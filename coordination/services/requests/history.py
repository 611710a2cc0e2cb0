"""Finds a cell's earlier requests, and refuses a request that is already recorded."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from coordination.models.events import Event
from coordination.models.evidence import Evidence
from coordination.models.register import Coordination
from coordination.models.requests import Request, RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.register.batches import batches
from coordination.services.register.finding import registered_as
from coordination.services.requests.events import RequestEvent

LONGEST_EXCHANGE = 12


class OnFile(Refusal):
    """What was to be made exists, as `request`."""

    request: Request


class AlreadyRequested(OnFile):
    def __init__(self, cell: RequestedCell) -> None:
        message = _("%(cell)s is already pending, with the same data, in %(reference)s.")
        super().__init__(message % {"cell": cell, "reference": cell.request.reference})
        self.request = cell.request


class AlreadyRecorded(OnFile):
    def __init__(self, request: Request) -> None:
        super().__init__(_("These cells are already recorded, as %(case)s.") % {"case": request})
        self.request = request


def earlier_cells(
    evidence: Sequence[Evidence],
    neighbour: str,
    outcomes: Collection[Outcome],
    besides: Request | None = None,
) -> dict[Evidence, RequestedCell]:
    """For each of these cells, the last time that it was put to this neighbour and stands so."""
    rows = registered_as(evidence)
    last = {}
    for some in batches([row for row in rows if row]):
        versions = Coordination.objects.filter(
            registered__in=some,
            requested__request__neighbour=neighbour,
            outcome__in=outcomes,
            ended_on=None,
        ).order_by("requested")
        if besides:
            versions = versions.exclude(requested__request=besides)
        for each in versions.select_related("requested__evidence", "requested__request"):
            assert each.requested
            last[each.registered_id] = each.requested
    pairs = zip(evidence, rows, strict=True)
    return {each: last[row.pk] for each, row in pairs if row and row.pk in last}


def check_not_pending(earlier: dict[Evidence, RequestedCell]) -> None:
    for evidence, cell in earlier.items():
        if cell.is_pending and is_same_data(cell.evidence.cell, evidence.cell):
            raise AlreadyRequested(cell)


def check_not_recorded(evidence: Sequence[Evidence], received_on: date, reference: str) -> None:
    """The same data with the same day 0 are the same request, whatever has come of it.

    Recording it again would put refused cells back on the clock. Only while they are all pending
    may the neighbour have repeated itself, under another `reference`.
    """
    rows = registered_as(evidence)
    asked = {row.pk: each.cell for row, each in zip(rows, evidence, strict=True) if row}
    # Also where that day has since been corrected.
    receipts = Event.objects.filter(kind=RequestEvent.RECEIVED, effective_on=received_on)
    that_day = Request.objects.filter(
        Q(received_on=received_on) | Q(pk__in=receipts.values("case"), received_on__isnull=False)
    )
    same = []
    for pks in batches(list(asked)):
        versions = Coordination.objects.filter(registered__in=pks, requested__request__in=that_day)
        for each in versions.select_related("evidence", "requested__request"):
            assert each.requested
            is_given_up = each.outcome == Outcome.WITHDRAWN and each.requested.request.is_outgoing
            if is_same_data(each.evidence.cell, asked[each.registered_id]) and not is_given_up:
                same.append(each.requested)
    if decided := [each for each in same if not each.is_pending]:
        raise AlreadyRecorded(decided[0].request)
    if same and (not reference or same[0].request.is_outgoing):
        raise AlreadyRequested(same[0])


def exchange_of(request: Request) -> list[tuple[Request, list[RequestedCell]]]:
    """The requests that this one follows and leads to, in order, each with the cells they share.

    Empty where it stands alone.
    """
    links, found = Request.follows.through.objects, {request.pk}
    for start, end in (("from_request", "to_request"), ("to_request", "from_request")):
        reached = {request.pk}
        while reached and len(found) < LONGEST_EXCHANGE:
            reached = (
                set(links.filter(**{f"{start}__in": reached}).values_list(end, flat=True)) - found
            )
            found |= reached
    if len(found) == 1:
        return []
    versions = Coordination.objects.filter(requested__request__in=found)
    repeated = versions.order_by().values("registered").annotate(n=Count("*")).filter(n__gt=1)
    shared = versions.filter(registered__in=repeated.values("registered")).values("requested")
    cells = list(RequestedCell.objects.filter(pk__in=shared).select_related("evidence"))
    return [
        (each, [cell for cell in cells if cell.request_id == each.pk])
        for each in Request.objects.filter(pk__in=found).order_by("pk")
    ]


def is_same_data(one: CellData, other: CellData) -> bool:
    """Of two versions of one cell, whose operator either may spell otherwise or leave out."""
    return replace(one, operator=other.operator) == other
