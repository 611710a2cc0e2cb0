"""Merges the rows that describe one cell in several files, such as a T12 file and a workbook."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from anyascii import anyascii

from coordination.formats.notices import Action
from coordination.formats.reading import Row
from coordination.formats.t12.values import ONE_SECOND_DEG
from coordination.rules.cells import ITEMS, CellData
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

# What rounding to T12's precision may change.
_TOLERANCES = {"latitude": ONE_SECOND_DEG, "longitude": ONE_SECOND_DEG, "frequency_mhz": 0.0005}
_TOLERANCE = 0.051
_NAMES = ("cell_id", "site_name", "operator", "antenna_pattern")


def merged(files: Iterable[Sequence[Row]]) -> list[Row]:
    """Each cell once. An earlier file's spelling stands, and later ones fill its blanks."""
    rows: list[Row] = []
    faults: list[Fault] = []
    for file in files:
        earlier = CellIndex([row.cell for row in rows])
        for row in file:
            at = earlier.take(row.cell)
            if at is None or rows[at].action.carries_data != row.action.carries_data:
                rows.append(row)
                continue
            cause = _("%(file)s gives %(cell)s another value here. Use only one of the two files.")
            names = {"file": rows[at].source, "cell": rows[at].cell.cell_id}
            faults += (row.place(Fault(cause % names, c)) for c in clashes(rows[at].cell, row.cell))
            # A spreadsheet seldom has a column for the action.
            notice = rows[at] if row.action is Action.ADD else row
            rows[at] = replace(notice, cell=filled(rows[at].cell, row.cell))
    if faults:
        raise BadInput(faults)
    return rows


class CellIndex:
    """Finds the cell that another file's row describes: by its ID, or else by its antenna."""

    def __init__(self, cells: Sequence[CellData]) -> None:
        self._cells, self._taken = cells, set[int]()
        self._places: dict[object, list[int]] = defaultdict(list)
        for at, cell in enumerate(cells):
            self._places[cell.cell_id].append(at)
            self._places[cell.frequency_mhz, cell.azimuth_deg].append(at)

    def take(self, cell: CellData) -> int | None:
        """Its place among the cells. Each is given out once."""
        alike = self._places[cell.frequency_mhz, cell.azimuth_deg]
        same_antenna = [at for at in alike if _same_antenna(self._cells[at], cell)]
        for at in (*self._places[cell.cell_id], *same_antenna):
            if at not in self._taken and _same_operator(self._cells[at], cell):
                self._taken.add(at)
                return at
        return None


def clashes(one: CellData, other: CellData) -> list[str]:
    """The technical items that both give, and give differently."""
    given = [c for c in ITEMS if c not in _NAMES and not (one.is_blank(c) or other.is_blank(c))]
    return [c for c in given if not _agree(c, getattr(one, c), getattr(other, c))]


def filled(cell: CellData, other: CellData) -> CellData:
    return replace(cell, **{c: getattr(other, c) for c in ITEMS if cell.is_blank(c)})


def _agree(column: str, one: object, other: object) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return abs(one - other) <= _TOLERANCES.get(column, _TOLERANCE)
    return one == other


def _same_antenna(one: CellData, other: CellData) -> bool:
    if None in (one.latitude, one.longitude, other.latitude, other.longitude):
        return False
    return {"latitude", "longitude", "technology"}.isdisjoint(clashes(one, other))


def _same_operator(one: CellData, other: CellData) -> bool:
    names = {anyascii(each.operator).casefold() for each in (one, other)}
    return len(names - {""}) <= 1
