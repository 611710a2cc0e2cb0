"""Where a cell was asked for before."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from coordination.models.base import folded
from coordination.models.evidence import Evidence
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome

Identity = tuple[str, str, str]


class AlreadyRequested(Refusal):
    def __init__(self, cell: RequestedCell) -> None:
        message = _("%(cell)s is already pending, with the same data, in %(reference)s.")
        super().__init__(message % {"cell": cell, "reference": cell.request.reference})
        self.request = cell.request


def identity(evidence: Evidence) -> Identity:
    return evidence.country, folded(evidence.operator), evidence.cell_id


def earlier_cells(
    evidence: Sequence[Evidence], neighbour: str, before: Request | None = None
) -> dict[Identity, RequestedCell]:
    """For each of these cells, its last appearance in a request with this neighbour."""
    wanted = set(map(identity, evidence))
    namesakes = (
        RequestedCell.objects.filter(
            evidence__cell_id__in=[each.cell_id for each in evidence], request__neighbour=neighbour
        )
        .exclude(outcome=Outcome.WITHDRAWN)
        .select_related("evidence", "request")
    )
    if before:
        namesakes = namesakes.filter(request__pk__lt=before.pk)
    return {key: cell for cell in namesakes if (key := identity(cell.evidence)) in wanted}


def check_not_pending(evidence: Sequence[Evidence], earlier: dict[Identity, RequestedCell]) -> None:
    for each in evidence:
        cell = earlier.get(identity(each))
        if cell and cell.is_pending and cell.evidence.cell == each.cell:
            raise AlreadyRequested(cell)
