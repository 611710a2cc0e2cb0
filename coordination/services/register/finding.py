"""Looking cells up in the register."""

import re
from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from coordination.formats.notices import Target
from coordination.formats.t12.values import references_of
from coordination.models.base import folded, matching
from coordination.models.evidence import Evidence
from coordination.models.register import RegisteredCell
from coordination.rules.bands import EDGE_TOLERANCE_MHZ, Band
from coordination.rules.cells import CellData
from coordination.services.register.batches import batches

_CODE = re.compile(r"\b(pci|code group) ?(\d{1,4})\b")


def search_text(cell: CellData) -> str:
    """The code is closed by a full stop, so that PCI 5 can be told from PCI 56."""
    code = "" if cell.code is None else f"{cell.code_column.replace('_', ' ')} {cell.code}."
    return folded(cell.site_name, cell.cell_id, cell.operator, code)[:600]


def searched(query: str) -> Q:
    """Rows whose `search_text` holds every word. "PCI 5" finds that code alone."""
    words = folded(query)
    codes = [("search_text__contains", f"{kind} {int(n)}.") for kind, n in _CODE.findall(words)]
    return matching(_CODE.sub(" ", words)) & Q(*codes[:2])


def current_cells(
    country: str | None = None, block: Band | None = None
) -> QuerySet[RegisteredCell]:
    """All that are not suppressed, or those of one country, or those that overlap a block."""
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


def named_by(country: str, target: Target) -> list[RegisteredCell]:
    """The current cells that a MODIFY or SUPPRESS notice aims at."""
    cells = current_cells(country)
    if not target.is_complete:
        return []
    if target.cell_id:
        # A reference that T12 had to shorten is known only by shortening the IDs on file.
        found = list(cells.filter(cell_id=target.cell_id)) or [
            cells.get(pk=pk)
            for pk, cell_id, operator in cells.values_list("pk", "cell_id", "operator")
            if target.cell_id in references_of(cell_id, operator)
        ]
    else:
        assert target.latitude is not None
        found = list(cells.filter(latitude__range=(target.latitude - 0.01, target.latitude + 0.01)))
    return [each for each in found if target.matches(each.cell)]


def registered_as(evidence: Sequence[Evidence]) -> list[RegisteredCell | None]:
    """The register's row for the cell of each piece of evidence, suppressed or not."""
    on_file = defaultdict(list)
    for ids in batches(list({each.cell_id for each in evidence})):
        rows = RegisteredCell.objects.filter(cell_id__in=ids).select_related("evidence")
        for row in rows.order_by("pk"):
            on_file[row.country, row.operator_key, row.cell_id].append(row)
    return [_toward(each.neighbour, on_file[identity_of(each.cell)]) for each in evidence]


def identity_of(cell: CellData) -> tuple[str, str, str]:
    """Operators choose their own IDs, so two of them may use the same."""
    return cell.country, operator_key(cell.operator), cell.cell_id


def operator_key(name: str) -> str:
    return folded(name)[:800]


def _toward(neighbour: str, rows: list[RegisteredCell]) -> RegisteredCell | None:
    """A cell that no arrangement covers has no neighbour, but is still the same cell."""
    exact = [row for row in rows if row.neighbour == neighbour]
    loose = [row for row in rows if not (row.neighbour and neighbour)]
    if exact or not loose:
        return exact[0] if exact else None
    if neighbour:
        # Taken: the same cell toward a second neighbour needs a row of its own.
        loose[0].neighbour = neighbour
    return loose[0]
