"""How rough the ground is round a mast and along a line: where the search must look harder."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from coordination.radio.arrays import Floats, Indices
from coordination.radio.geodesy import Points
from coordination.radio.ground import profiles_from
from coordination.radio.heights import HeightGrid
from coordination.radio.lines import Lines
from coordination.radio.p1546.profiles import TRANSMITTER_REACH_KM

RAYS = 24
# Closer together near the mast, where a short path has all of its ground.
RINGS_KM = TRANSMITTER_REACH_KM * np.linspace(0, 1, 101) ** 1.5
POINTS_A_GROUP = 256


class MastGround:
    """The ground along rays from each mast. From a gap in any of them on, it is NaN."""

    def __init__(self, grid: HeightGrid, masts: Points) -> None:
        longitude, latitude = masts.longitude.repeat(RAYS), masts.latitude.repeat(RAYS)
        bearing_deg = np.tile(np.arange(RAYS) * (360 / RAYS), len(masts))
        km = np.broadcast_to(RINGS_KM, (len(bearing_deg), len(RINGS_KM)))
        ground_m = profiles_from(grid, longitude, latitude, bearing_deg, km).ground_m
        steps_m = np.abs(np.diff(ground_m)).reshape(len(masts), RAYS, -1)
        self._climb_m = steps_m.cumsum(axis=2).max(axis=1)

    def climb_m(self, mast: Indices, distance_km: Floats) -> Floats:
        """All the ups and downs of the roughest ray, as far as that distance."""
        return self._climb_m[mast, np.searchsorted(RINGS_KM[1:-1], distance_km)]


@dataclass(frozen=True, slots=True)
class LineGround:
    """For each point of the lines, the extremes of the ground under the points near it.

    NaN near a gap.
    """

    highest_m: Floats
    # Rise over run.
    steepest: Floats


@lru_cache(maxsize=16)
def line_ground(grid: HeightGrid, lines: Lines, within_points: int) -> LineGround:
    ground_m = grid.at(lines.receivers.latitude, lines.receivers.longitude)
    # Corners may lie centimetres apart, where rounding would pass for a cliff.
    run_m = np.maximum(1000 * np.diff(lines.along_km), 1)
    grade = np.where(np.diff(lines.piece), 0, np.abs(np.diff(ground_m)) / run_m)
    return LineGround(
        _greatest_near(ground_m, within_points), _greatest_near(np.r_[grade, 0], within_points)
    )


def _greatest_near(values: Floats, within: int) -> Floats:
    groups = np.maximum.reduceat(values, np.arange(0, len(values), POINTS_A_GROUP))
    reach = -(-within // POINTS_A_GROUP)
    windows = sliding_window_view(np.pad(groups, reach, mode="edge"), 2 * reach + 1)
    return windows.max(axis=1).repeat(POINTS_A_GROUP)[: len(values)]
