"""What an officer weighs before answering: the data that is missing, and the home cells nearby."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import cos, radians
from typing import NamedTuple

import numpy as np

from coordination.models.office import Office
from coordination.models.requests import RequestedCell
from coordination.radio.geodesy import WGS84
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.rules.columns import annex_item_of, label_of
from coordination.services.register.finding import current_cells

# The office's own working figure, five times the distance of the inner line. No clause sets one.
NEARBY_KM = 30
_KM_A_DEGREE = 110.5
_NEAREST_SHOWN = 5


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


@dataclass(frozen=True)
class Study:
    cell: RequestedCell
    # Clashes first, then by distance.
    nearby: list[Nearby]

    @property
    def clashes(self) -> list[Nearby]:
        return [each for each in self.nearby if each.clashes]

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
    home = _home_cells_around([each for each in data if _is_placed(each)])
    longitudes = np.array([each.longitude for each in home], float)
    latitudes = np.array([each.latitude for each in home], float)
    in_reach: dict[object, list[tuple[HomeCell, float]]] = {}
    overlap = cache(_overlap)

    def nearby(cell: CellData) -> list[Nearby]:
        site = cell.longitude, cell.latitude
        if site not in in_reach:
            east, north = (np.full(len(home), each) for each in site)
            km = np.asarray(WGS84.inv(east, north, longitudes, latitudes)[2]) / 1000
            in_reach[site] = [(home[at], float(km[at])) for at in np.flatnonzero(km <= NEARBY_KM)]
        block = cell.block
        found = [
            Nearby(other, km, _clash(cell, other))
            for other, km in in_reach[site]
            if overlap(block, other.frequency_mhz, other.bandwidth_mhz)
        ]
        return sorted(found, key=lambda n: (not n.clashes, n.distance_km, n.cell.cell_id))

    return [
        Study(cell, nearby(each) if home and _is_placed(each) else [])
        for cell, each in zip(cells, data, strict=True)
    ]


def _is_placed(cell: CellData) -> bool:
    return None not in (cell.latitude, cell.longitude, cell.block)


def _home_cells_around(cells: Sequence[CellData]) -> list[HomeCell]:
    if not cells:
        return []
    latitudes = [cell.latitude or 0 for cell in cells]
    longitudes = [cell.longitude or 0 for cell in cells]
    north = NEARBY_KM / _KM_A_DEGREE
    east = north / cos(radians(min(max(map(abs, latitudes)) + north, 89)))
    rows = current_cells(Office.current().country).filter(
        frequency_mhz__isnull=False,
        latitude__range=(min(latitudes) - north, max(latitudes) + north),
        longitude__range=(min(longitudes) - east, max(longitudes) + east),
    )
    found = map(HomeCell._make, rows.order_by("-pk").values_list(*HomeCell._fields))
    # The register has a row for each neighbour that a cell faces.
    return list({(row.operator_key, row.cell_id): row for row in found}.values())


def _overlap(block: Band, frequency_mhz: float, bandwidth_mhz: float | None) -> bool:
    other = Band.around(frequency_mhz, bandwidth_mhz or 0)
    return other.overlaps(block) or other.contains(block) or block.contains(other)


def _clash(cell: CellData, other: HomeCell) -> bool:
    return cell.code is not None and (cell.technology, cell.code) == (other.technology, other.code)
