"""What an officer weighs before answering: the data that is missing, and the home cells nearby."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from coordination.models.requests import RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.columns import annex_item_of, label_of
from coordination.services.incoming.nearby import HomeCells, Nearby

_NEAREST_SHOWN = 5


@dataclass(frozen=True)
class Study:
    cell: RequestedCell
    # Clashes first, then by distance.
    nearby: list[Nearby]

    @property
    def clashes(self) -> list[Nearby]:
        return list(takewhile(lambda each: each.clashes, self.nearby))

    @property
    def shown(self) -> list[Nearby]:
        return self.nearby[: len(self.clashes) + _NEAREST_SHOWN]

    @property
    def not_shown(self) -> int:
        return len(self.nearby) - len(self.shown)

    @property
    def missing(self) -> list[str]:
        return missing_items(self.cell)


def missing_items(cell: RequestedCell) -> list[str]:
    """Each with its letter in Annex 6."""
    columns = cell.evidence.cell.missing_for_request()
    lettered = ((label_of(each), annex_item_of(each)) for each in columns)
    return [f"{label} ({item})" if item else label for label, item in lettered]


def study(cells: Sequence[RequestedCell]) -> list[Study]:
    """In a fixed number of queries, however many the cells."""
    data = [cell.evidence.cell for cell in cells]
    home = HomeCells([each for each in data if _is_placed(each)])
    return [
        Study(cell, home.near(each) if _is_placed(each) else [])
        for cell, each in zip(cells, data, strict=True)
    ]


def _is_placed(cell: CellData) -> bool:
    return None not in (cell.latitude, cell.longitude, cell.block)
