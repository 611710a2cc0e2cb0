"""Terrain profiles along many paths, as far from each end as P.1546 looks."""

from dataclasses import fields

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.geodesy import WGS84, Points
from coordination.radio.heights import HeightGrid
from coordination.radio.p1546.inputs import Relief
from coordination.radio.p1546.profiles import (
    RECEIVER_REACH_KM,
    TRANSMITTER_REACH_KM,
    Profiles,
    relief_from,
)

# Every 150 m on a long path. One point falls on a fifth of the way, where the mean ground begins.
OUTWARD_SHARES = np.linspace(0, 1, 101)
# The ground nearest a low receiver sets its horizon: steps of 30 m there, and 290 m at 16 km.
INWARD_KM = np.r_[0, np.linspace(0.03, 0.29, 100).cumsum()]
SHORTEST_KM = 0.001
# Keeps the arrays of heights within the processor's cache.
PATHS_AT_ONCE = 384


class _Outward(Profiles):
    """At `OUTWARD_SHARES`, so the mean from a fifth of the way to the end is a plain sum."""

    def mean_ground_m(self, from_km: Floats, to_km: Floats) -> Floats:
        ground_m = self.ground_m[:, len(OUTWARD_SHARES) // 5 :]
        inner_m = ground_m.sum(axis=1) - (ground_m[:, 0] + ground_m[:, -1]) / 2
        return inner_m / (ground_m.shape[1] - 1)


def relief_between(
    grid: HeightGrid,
    masts: Points,
    receivers: Points,
    antenna_height_m: Floats,
    receiver_height_m: float,
) -> Relief:
    """From each mast to the receiver of the same number."""
    parts = []
    for first in range(0, len(masts), PATHS_AT_ONCE):
        some = slice(first, first + PATHS_AT_ONCE)
        mast = masts.longitude[some], masts.latitude[some]
        receiver = receivers.longitude[some], receivers.latitude[some]
        outward_deg, inward_deg, metres = WGS84.inv(*mast, *receiver)
        km = np.maximum(metres / 1000, SHORTEST_KM)
        outward_km = np.minimum(km, TRANSMITTER_REACH_KM)[:, None] * OUTWARD_SHARES
        inward_km = np.minimum(np.minimum(km, RECEIVER_REACH_KM)[:, None], INWARD_KM)
        outward = _Outward(outward_km, profiles_from(grid, *mast, outward_deg, outward_km).ground_m)
        inward = profiles_from(grid, *receiver, inward_deg, inward_km)
        parts.append(relief_from(outward, inward, km, antenna_height_m[some], receiver_height_m))
    names = [each.name for each in fields(Relief)]
    return Relief(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def profiles_from(
    grid: HeightGrid, longitude: Floats, latitude: Floats, bearing_deg: Floats, km: Floats
) -> Profiles:
    """Straight in degrees, which over 16 km strays less than 10 m from the geodesic."""
    end_longitude, end_latitude, _back = WGS84.fwd(
        longitude, latitude, bearing_deg, km[:, -1] * 1000
    )
    share = km / km[:, -1:]
    latitudes = (end_latitude - latitude)[:, None] * share
    latitudes += latitude[:, None]
    longitudes = (end_longitude - longitude)[:, None] * share
    longitudes += longitude[:, None]
    return Profiles(km, grid.at(latitudes, longitudes))
