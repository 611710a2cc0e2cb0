"""Finds the cell of the register that a file's row describes.

Only a certain match is made. Where it is uncertain the row becomes a cell of its own, and
`doubles` puts the question to staff.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from django.db.models import Q

from coordination.models.base import folded
from coordination.models.evidence import Evidence
from coordination.models.operators import Operator
from coordination.models.register import CellName, RegisteredCell
from coordination.rules import likeness
from coordination.rules.cells import CellData
from coordination.services.register.batches import batches

# As `formats.cell_list` makes one up for a row that has none: Valka-2115-160-3fa9.
_DERIVED_ID = re.compile(r".+-\d{3,5}(\.\d+)?(-[\d.]+)?-[0-9a-f]{4}(-\d+)?")
_MAST_DEG = likeness.SAME_MAST_M / likeness.METRES_A_DEGREE
_MASTS_A_QUERY = 100


def registered_as(evidence: Sequence[Evidence]) -> list[RegisteredCell | None]:
    """The register's row for the cell of each piece of evidence, suppressed or not."""
    keys = operator_keys(each.cell for each in evidence)
    namesakes = _namesakes({each.cell_id for each in evidence})
    found = [
        toward(
            each.neighbour,
            [row for row in namesakes[each.country, each.cell_id] if row.operator_key == key],
        )
        for each, key in zip(evidence, keys, strict=True)
    ]
    if unknown := [at for at, row in enumerate(found) if row is None]:
        kin = _Kin([evidence[at].cell for at in unknown], namesakes)
        # A file that names a cell outright means another by any other name.
        taken = set(filter(None, found))
        matched: dict[tuple[str, ...], RegisteredCell | None] = {}
        for at in unknown:
            each = evidence[at]
            name = each.country, keys[at], each.cell_id, each.neighbour
            if name not in matched:
                matched[name] = kin.only_one(each, keys[at], taken)
                taken.update(filter(None, [matched[name]]))
            found[at] = matched[name]
    return found


def operator_key(name: str) -> str:
    return folded(name)[:800]


def operator_keys(cells: Iterable[CellData]) -> list[str]:
    """For each cell, the key of its operator's present name, whichever name the cell gives."""
    present = {name: each.folded_name for name, each in Operator.by_name().items()}
    given = ((cell.country, operator_key(cell.operator)) for cell in cells)
    return [present.get(name, name[1]) for name in given]


def is_one_cell(rows: Iterable[RegisteredCell]) -> bool:
    """A cell has a row for each neighbour that it faces."""
    return len({(row.operator_key, row.cell_id) for row in rows}) == 1


def is_derived(cell_id: str) -> bool:
    return bool(_DERIVED_ID.fullmatch(cell_id))


def may_be_one_operator(key: str, other: str) -> bool:
    return key == other or not (key and other)


def toward(neighbour: str, rows: Sequence[RegisteredCell]) -> RegisteredCell | None:
    """A cell that no arrangement covers has no neighbour, but is still the same cell."""
    exact = [row for row in rows if row.neighbour == neighbour]
    loose = [row for row in rows if not (row.neighbour and neighbour)]
    if exact or not loose:
        return exact[0] if exact else None
    if neighbour:
        # Taken: the same cell toward a second neighbour needs a row of its own.
        loose[0].neighbour = neighbour
    return loose[0]


class Masts:
    """The register's antennas on the masts of some cells, read at once and as bare columns."""

    _COLUMNS = (
        *("pk", "country", "neighbour", "operator_key", "cell_id"),
        *("latitude", "longitude", "frequency_mhz", "azimuth_deg", "technology"),
    )

    def __init__(self, cells: Iterable[CellData | RegisteredCell]) -> None:
        self._antennas = defaultdict(list)
        places = {(cell.latitude, cell.longitude) for cell in cells}
        boxes = [
            Q(latitude__range=(north - _MAST_DEG, north + _MAST_DEG))
            & Q(longitude__range=(east - 4 * _MAST_DEG, east + 4 * _MAST_DEG))
            for north, east in places
            if north is not None and east is not None
        ]
        found: set[Any] = set()
        for some in batches(boxes, _MASTS_A_QUERY):
            rows = RegisteredCell.objects.filter(Q(*some, _connector=Q.OR)).order_by()
            found.update(rows.values_list(*self._COLUMNS, named=True))
        for row in sorted(found, key=lambda row: row.pk):
            self._antennas[row.country, round(row.latitude / _MAST_DEG)].append(row)

    def twins_of(self, cell: CellData | RegisteredCell) -> list[Any]:
        if cell.latitude is None:
            return []
        strip = round(cell.latitude / _MAST_DEG)
        near = (row for at in (-1, 0, 1) for row in self._antennas[cell.country, strip + at])
        return [row for row in near if likeness.same_antenna(cell, row)]


class _Kin:
    """The rows that cells may be, although they bear another name there."""

    def __init__(
        self, cells: Sequence[CellData], namesakes: dict[tuple[str, str], list[RegisteredCell]]
    ) -> None:
        self._namesakes, self._masts = namesakes, Masts(cells)
        self._other_names = defaultdict(list)
        for ids in batches(list({cell.cell_id for cell in cells})):
            names = CellName.objects.filter(cell_id__in=ids)
            for name in names.select_related("holder", "registered__evidence"):
                key = name.holder.folded_name if name.holder else ""
                self._other_names[name.registered.country, key, name.cell_id].append(name)
        # One object for each row, so that what a caller changes in it is seen by all.
        self._rows = {row.pk: row for rows in namesakes.values() for row in rows}

    def only_one(
        self, evidence: Evidence, key: str, taken: Container[RegisteredCell]
    ) -> RegisteredCell | None:
        for rows in self._by_each_ground(evidence.cell, key):
            free = [row for row in rows if row not in taken]
            if is_one_cell(free) and (row := toward(evidence.neighbour, free)):
                return row
        return None

    def _by_each_ground(self, cell: CellData, key: str) -> Iterator[list[RegisteredCell]]:
        """The surest first."""
        yield [
            self._rows.setdefault(name.registered_id, name.registered)
            for name in self._other_names[cell.country, key, cell.cell_id]
            if any(likeness.may_share_a_site(cell, each) for each in (name, name.registered))
        ]
        # Operators share masts and may choose the same ID, but never share a carrier.
        yield [
            row
            for row in self._namesakes[cell.country, cell.cell_id]
            if may_be_one_operator(key, row.operator_key)
            and likeness.may_share_a_site(cell, row)
            and len({cell.frequency_mhz, row.frequency_mhz} - {None}) <= 1
        ]
        yield [
            self._row(twin.pk)
            for twin in self._masts.twins_of(cell)
            if may_be_one_operator(key, twin.operator_key)
            and (is_derived(cell.cell_id) or is_derived(twin.cell_id))
        ]

    def _row(self, pk: int) -> RegisteredCell:
        if pk not in self._rows:
            self._rows[pk] = RegisteredCell.objects.select_related("evidence").get(pk=pk)
        return self._rows[pk]


def _namesakes(cell_ids: set[str]) -> dict[tuple[str, str], list[RegisteredCell]]:
    on_file = defaultdict(list)
    for ids in batches(list(cell_ids)):
        rows = RegisteredCell.objects.filter(cell_id__in=ids).select_related("evidence")
        for row in rows.order_by("pk"):
            on_file[row.country, row.cell_id].append(row)
    return on_file
