"""Looking cells up in the register."""

import re
from collections.abc import Sequence
from dataclasses import replace

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from coordination.formats.notices import Target
from coordination.formats.t12.values import references_of
from coordination.models.operators import Operator
from coordination.models.register import CellName, Coordination, RegisteredCell
from coordination.models.requests import RequestedCell
from coordination.rules.bands import EDGE_TOLERANCE_MHZ, Band
from coordination.rules.cells import CellData
from coordination.services.register.batches import batches
from coordination.services.register.matching import (
    may_be_one_operator,
    operator_key,
    registered_as,
)
from coordination.services.register.naming import search_text, searched

__all__ = [
    "current_cells",
    "holders_of",
    "identity_of",
    "named_by",
    "operator_key",
    "present_key",
    "registered_as",
    "search_text",
    "searched",
    "with_pk",
]

_SHORTENED = re.compile(r".*-[0-9A-F]{8}")


def current_cells(
    country: str | None = None, block: Band | None = None
) -> QuerySet[RegisteredCell]:
    """All but the suppressed and withdrawn; of one country, or overlapping a block, if given."""
    cells = RegisteredCell.objects.current().select_related("evidence")
    if country:
        cells = cells.filter(country=country)
    if block:
        half = Coalesce("bandwidth_mhz", 0.0) / 2
        cells = cells.filter(
            frequency_mhz__gt=block.low_mhz + EDGE_TOLERANCE_MHZ - half,
            frequency_mhz__lt=block.high_mhz - EDGE_TOLERANCE_MHZ + half,
        )
    return cells


def with_pk(pk: int) -> QuerySet[RegisteredCell]:
    """The cell with this key, or the one that it was merged into."""
    merged = CellName.objects.filter(merged_pk=pk).values_list("registered", flat=True).first()
    return RegisteredCell.objects.filter(pk=merged or pk)


def named_by(country: str, target: Target) -> list[RegisteredCell]:
    """The current cells that a notice aims at, under any name that they have borne."""
    if not target.is_complete:
        return []
    cells = current_cells(country).select_related("pending__evidence")
    found = _with_id(cells, target.cell_id) if target.cell_id else _at_place(cells, target)
    key = present_key(country, target.operator)
    return [each for each in found if may_be_one_operator(key, each.operator_key)]


def present_key(country: str, name: str) -> str:
    """What the register files an operator's cells under, whichever of its names is given."""
    operator = Operator.named(country, name) if name else None
    return operator.folded_name if operator else operator_key(name)


def holders_of(cells: Sequence[RequestedCell]) -> dict[RequestedCell, Operator]:
    """The operator that each cell named, or else the register's. Cells of nobody are left out."""
    known = Operator.by_name()
    holders = {c: known.get((c.evidence.country, operator_key(c.evidence.operator))) for c in cells}
    unnamed = {cell.pk: cell for cell, holder in holders.items() if holder is None}
    by_pk = {each.pk: each for each in known.values()}
    for pks in batches(list(unnamed)):
        versions = Coordination.objects.filter(requested__in=pks)
        for pk, holder_pk in versions.values_list("requested", "registered__holder"):
            holders[unnamed[pk]] = by_pk.get(holder_pk)
    return {cell: holder for cell, holder in holders.items() if holder}


def identity_of(cell: CellData) -> tuple[str, str, str]:
    """As a file gives it. Operators choose their own IDs, so two of them may use the same."""
    return cell.country, operator_key(cell.operator), cell.cell_id


def _with_id(cells: QuerySet[RegisteredCell], reference: str) -> list[RegisteredCell]:
    # The cells of a notice with several antennas are its reference with /1, /2 and so on.
    numbered = [reference, *(f"{reference}/{number}" for number in range(1, 37))]
    formerly = CellName.objects.filter(cell_id__in=numbered).values("registered")
    for named in (Q(cell_id=reference), Q(cell_id__in=numbered), Q(pk__in=formerly)):
        if found := list(cells.filter(named)):
            return found
    if not _SHORTENED.fullmatch(reference):
        return []
    # A reference that T12 had to shorten is known only by shortening the names on file.
    names = [
        *cells.values_list("pk", "cell_id", "evidence__operator"),
        *CellName.objects.values_list("registered", "cell_id", "holder__name"),
    ]
    pks = [pk for pk, cell_id, of in names if reference in references_of(cell_id, of or "")]
    return list(cells.filter(pk__in=pks))


def _at_place(cells: QuerySet[RegisteredCell], target: Target) -> list[RegisteredCell]:
    assert target.latitude is not None
    place = replace(target, operator="")
    return [
        each
        for each in cells.filter(latitude__range=(target.latitude - 0.01, target.latitude + 0.01))
        if place.matches(each.cell) or (each.pending and place.matches(each.pending.evidence.cell))
    ]
