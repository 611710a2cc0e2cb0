"""The home cells that lie near the neighbour's, on overlapping frequencies."""

from collections.abc import Sequence
from functools import cache, partial
from math import cos, radians
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from coordination.models.office import Office
from coordination.radio.geodesy import WGS84
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.services.register.finding import current_cells

# The office's own working figure, five times the distance of the inner line. No clause sets one.
NEARBY_KM = 30
_KM_A_DEGREE = 110.5


class HomeCell(NamedTuple):
    """Columns of the register. A city has thousands in reach, too many to load as models."""

    pk: int
    operator_key: str
    operator: str
    cell_id: str
    site_name: str
    technology: str
    code: int | None
    latitude: float
    longitude: float
    frequency_mhz: float
    bandwidth_mhz: float | None


class Nearby(NamedTuple):
    cell: HomeCell
    distance_km: float
    # The same PCI or code group on the same technology.
    clashes: bool


class HomeCells:
    """Reads the register once for all of `cells`. None is near one without position or block."""

    def __init__(self, cells: Sequence[CellData]) -> None:
        cells = list(filter(_is_placed, cells))
        self._cells = sorted(_around(cells), key=attrgetter("cell_id")) if cells else []
        self._longitudes = np.array([each.longitude for each in self._cells], float)
        self._latitudes = np.array([each.latitude for each in self._cells], float)
        # The sectors of a site mostly share a block, and so all but their clashes.
        self._in_reach: dict[object, list[Nearby]] = {}

    def near(self, cell: CellData) -> list[Nearby]:
        """Clashes first, then by distance."""
        if not _is_placed(cell):
            return []
        site_and_block = cell.longitude, cell.latitude, cell.block
        if site_and_block not in self._in_reach:
            self._in_reach[site_and_block] = self._nearest_first(cell)
        found, code = self._in_reach[site_and_block], cell.code
        same = [] if code is None else [each for each in found if each.cell.code == code]
        clashes = {each.cell.pk: each for each in same if each.cell.technology == cell.technology}
        if not clashes:
            return found
        others = [each for each in found if each.cell.pk not in clashes]
        return [each._replace(clashes=True) for each in clashes.values()] + others

    def _nearest_first(self, cell: CellData) -> list[Nearby]:
        assert cell.block
        east, north = (np.full(len(self._cells), each) for each in (cell.longitude, cell.latitude))
        km = np.asarray(WGS84.inv(east, north, self._longitudes, self._latitudes)[2]) / 1000
        nearest = np.argsort(km, kind="stable")[: np.count_nonzero(km <= NEARBY_KM)]
        cells = [self._cells[at] for at in nearest.tolist()]
        overlap = cache(partial(_overlap, cell.block))
        return [
            Nearby(other, distance_km, False)
            for other, distance_km in zip(cells, km[nearest].tolist(), strict=True)
            if overlap(other.frequency_mhz, other.bandwidth_mhz)
        ]


def codes_of(nearby: Sequence[Nearby], cell: CellData) -> set[int]:
    """Those that are in use on the cell's technology."""
    alike = (each.cell.code for each in nearby if each.cell.technology == cell.technology)
    return {code for code in alike if code is not None}


def _is_placed(cell: CellData) -> bool:
    return None not in (cell.latitude, cell.longitude, cell.block)


def _around(cells: Sequence[CellData]) -> list[HomeCell]:
    """Those within a box around the sites, and within the range that the blocks span."""
    latitudes = [cell.latitude or 0 for cell in cells]
    longitudes = [cell.longitude or 0 for cell in cells]
    north = NEARBY_KM / _KM_A_DEGREE
    east = north / cos(radians(min(max(map(abs, latitudes)) + north, 89)))
    edges = [edge for cell in cells for edge in cell.block or ()]
    # A little wider, for a cell of unknown width on the very edge.
    span = Band(min(edges) - 0.001, max(edges) + 0.001)
    rows = current_cells(Office.current().country, span).filter(
        latitude__range=(min(latitudes) - north, max(latitudes) + north),
        longitude__range=(min(longitudes) - east, max(longitudes) + east),
    )
    found = map(HomeCell._make, rows.order_by("-pk").values_list(*HomeCell._fields))
    # The register has a row for each neighbour that a cell faces.
    return list({(row.operator_key, row.cell_id): row for row in found}.values())


def _overlap(block: Band, frequency_mhz: float, bandwidth_mhz: float | None) -> bool:
    other = Band.around(frequency_mhz, bandwidth_mhz or 0)
    return other.overlaps(block) or other.contains(block) or block.contains(other)
