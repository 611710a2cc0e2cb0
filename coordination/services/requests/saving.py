"""Creates a request's rows, whether it is drafted here or is already under way."""

from collections.abc import Sequence
from textwrap import shorten

from django.utils.translation import gettext as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.requests import Request, RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.coverage import arrangements_for
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Status
from coordination.services.cases import next_reference
from coordination.services.register.finding import search_text
from coordination.services.requests.history import check_not_pending, earlier_cells

MOST_CELLS = 1000


def check_in_force(version: ArrangementVersion) -> None:
    today = Office.current().today()
    if not ArrangementVersion.objects.in_force(today).filter(pk=version.pk).exists():
        message = _("These cells were judged under %(version)s, no longer in force. Assess again.")
        raise Refusal(message % {"version": version})


def check_basis(version: ArrangementVersion | None, cells: Sequence[CellData], toward: str) -> None:
    """The cells' arrangement must still be in force, and cells under none must still have none."""
    if version:
        check_in_force(version)
        return
    versions = ArrangementVersion.objects.in_force(Office.current().today())
    with_them = [each.terms for each in versions if toward in each.terms.countries]
    for cell in cells:
        if covering := arrangements_for(cell, with_them):
            message = _("%(cell)s now falls under “%(arrangement)s”. Assess again.")
            raise Refusal(message % {"cell": cell.cell_id, "arrangement": covering[0].short_title})


def check_count(cells: Sequence[object]) -> None:
    if not cells:
        raise Refusal(_("Choose at least one cell."))
    if len(cells) > MOST_CELLS:
        message = _("A request holds at most %(most)d cells, and this one has %(count)d.")
        raise Refusal(message % {"most": MOST_CELLS, "count": len(cells)})


def only_version(evidence: Sequence[Evidence]) -> ArrangementVersion | None:
    if len({each.version_id for each in evidence}) > 1:
        raise Refusal(
            _("These cells fall under different arrangements. Make one request for each.")
        )
    return evidence[0].version if evidence else None


def save_new(request: Request, evidence: Sequence[Evidence], year: int) -> list[RequestedCell]:
    earlier = earlier_cells(evidence, request.neighbour, set(Outcome) - {Outcome.WITHDRAWN})
    # The neighbour's clock runs whether or not it repeats itself, under a reference of its own.
    if request.is_outgoing or not request.reference:
        check_not_pending(earlier)
    home = Office.current().country
    # "IN" keeps our numbers for the neighbour's requests apart from the neighbour's own.
    prefix = (
        f"{home}-{request.neighbour}-{year}-"
        if request.is_outgoing
        else f"{request.neighbour}-{home}-{year}-IN"
    )
    request.kind, request.status = Case.Kind.REQUEST, Status.DRAFT
    request.reference = request.reference or next_reference(prefix)
    request.own_periods = None if request.version else Office.current().own_periods
    describe_cells(request, evidence)
    request.save()
    request.follows.set({cell.request_id for cell in earlier.values()})
    return RequestedCell.objects.bulk_create(
        RequestedCell(request=request, evidence=each) for each in evidence
    )


def describe_cells(request: Request, evidence: Sequence[Evidence]) -> None:
    """For searches and lists."""
    request.search_text = folded(request.reference, *(search_text(each.cell) for each in evidence))
    request.sites = shorten(
        ", ".join(dict.fromkeys(each.site_name for each in evidence)), 60, placeholder=" …"
    )


def contents_of(evidence: Sequence[Evidence], own_periods: dict | None = None) -> dict:
    """What the event that opens a request states."""
    periods = {"own_periods": own_periods} if own_periods else {}
    return {
        "text": ", ".join(each.cell_id for each in evidence),
        "data": {"evidence": [each.digest for each in evidence], **periods},
    }
