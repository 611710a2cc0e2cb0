"""Where a cell was asked for before."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from coordination.models.evidence import Evidence
from coordination.models.requests import RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.register.finding import identity_of


class AlreadyRequested(Refusal):
    def __init__(self, cell: RequestedCell) -> None:
        message = _("%(cell)s is already pending, with the same data, in %(reference)s.")
        super().__init__(message % {"cell": cell, "reference": cell.request.reference})
        self.request = cell.request


def earlier_cells(
    evidence: Sequence[Evidence], neighbour: str, outcomes: Collection[Outcome]
) -> dict[Evidence, RequestedCell]:
    """For each of these cells, the last time that it was put to this neighbour and stands so."""
    namesakes = RequestedCell.objects.filter(
        evidence__cell_id__in=[each.cell_id for each in evidence],
        request__neighbour=neighbour,
        outcome__in=outcomes,
    ).select_related("evidence", "request")
    last = {identity_of(cell.evidence.cell): cell for cell in namesakes}
    return {each: last[key] for each in evidence if (key := identity_of(each.cell)) in last}


def check_not_pending(earlier: dict[Evidence, RequestedCell]) -> None:
    for evidence, cell in earlier.items():
        if cell.is_pending and cell.evidence.cell == evidence.cell:
            raise AlreadyRequested(cell)
