"""Where a cell was asked for before."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from coordination.models.evidence import Evidence
from coordination.models.register import Coordination
from coordination.models.requests import RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.register.batches import batches
from coordination.services.register.finding import registered_as


class AlreadyRequested(Refusal):
    def __init__(self, cell: RequestedCell) -> None:
        message = _("%(cell)s is already pending, with the same data, in %(reference)s.")
        super().__init__(message % {"cell": cell, "reference": cell.request.reference})
        self.request = cell.request


def earlier_cells(
    evidence: Sequence[Evidence], neighbour: str, outcomes: Collection[Outcome]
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
        for each in versions.select_related("requested__evidence", "requested__request"):
            assert each.requested
            last[each.registered_id] = each.requested
    pairs = zip(evidence, rows, strict=True)
    return {each: last[row.pk] for each, row in pairs if row and row.pk in last}


def check_not_pending(earlier: dict[Evidence, RequestedCell]) -> None:
    for evidence, cell in earlier.items():
        if cell.is_pending and is_same_data(cell.evidence.cell, evidence.cell):
            raise AlreadyRequested(cell)


def is_same_data(one: CellData, other: CellData) -> bool:
    """Of two versions of one cell, whose operator either may spell otherwise or leave out."""
    return replace(one, operator=other.operator) == other
