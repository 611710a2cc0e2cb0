"""Where the lines that are judged have heights, and where they lack them."""

from dataclasses import dataclass

import numpy as np
import shapely

from coordination.radio.geodesy import LonLatLine
from coordination.radio.geography import Geography
from coordination.radio.lines import Lines
from coordination.radio.terrain import Terrain

# Of points at most 10 m apart.
EVERY = 10


@dataclass(frozen=True, slots=True)
class Coverage:
    """Lengths on land: where a tile has no height, the sea lies at 0 m all the same."""

    land_km: float
    # Within the bounds of a tile, but without a height.
    void_km: float
    missing_km: float
    gaps: list[LonLatLine]

    @property
    def covered_km(self) -> float:
        return max(self.land_km - self.void_km - self.missing_km, 0)


def coverage_of(terrain: Terrain, geography: Geography, lines: Lines, line: int) -> Coverage:
    chosen = np.flatnonzero(lines.line == line)[::EVERY]
    latitude, longitude = lines.receivers.latitude[chosen], lines.receivers.longitude[chosen]
    on_land = ~lines.receivers.at_sea[chosen]
    lacking = on_land & np.isnan(terrain.heights(geography).at(latitude, longitude))
    bounds = [(tile.west, tile.south, tile.east, tile.north) for tile in terrain.tiles]
    within = shapely.intersects_xy(
        shapely.union_all(shapely.box(*np.transpose(bounds))), longitude, latitude
    )
    km = np.diff(lines.along_km[chosen], append=lines.along_km[chosen[-1]])
    ends = np.diff(lacking, prepend=False) | (np.diff(lines.piece[chosen], prepend=-1) != 0)
    runs = np.split(np.arange(len(chosen)), np.flatnonzero(ends)[1:])
    places = np.c_[longitude, latitude]
    return Coverage(
        land_km=float(km[on_land].sum()),
        void_km=float(km[lacking & within].sum()),
        missing_km=float(km[lacking & ~within].sum()),
        # The last point is repeated, so that a gap of one point is still a line.
        gaps=[
            list(map(tuple, places[[*run, run[-1]]].tolist())) for run in runs if lacking[run[0]]
        ],
    )
