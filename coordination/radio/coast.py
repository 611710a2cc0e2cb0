"""How much of each path runs over the sea, from where it crosses the coast."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from coordination.radio.arrays import Floats, Indices, expand, signed_angle
from coordination.radio.geodesy import Points
from coordination.radio.geography import Geography

# So short that a side straight in degrees is within 2 cm of the geodesic.
LONGEST_SIDE_DEG = 0.01
ON_THE_COAST_DEG = 1e-6
SECTORS = 1440


@dataclass(frozen=True)
class _Coast:
    """Side n runs from corner `starts[n]` to the next corner, with the sea on its left."""

    corners: Points
    starts: Indices
    outline: shapely.MultiLineString


class SeaView:
    """The coast as each mast sees it, filed by bearing so that a path meets only a few sides."""

    def __init__(self, geography: Geography, masts: Points, receivers: Points) -> None:
        coast = _coast_of(geography)
        masts = _off_the_coast(masts, coast)
        self._mast_at_sea = shapely.contains_xy(geography.sea, masts.longitude, masts.latitude)
        starts = _sides_between(coast, masts, receivers)
        corners, side_ends = np.unique([starts, starts + 1], return_inverse=True)
        km, bearing = masts.sight(np.arange(len(masts))[:, None], coast.corners, corners)
        self._from_km, self._to_km = (km[:, end].ravel() for end in side_ends)
        self._from_deg, self._to_deg = (bearing[:, end].ravel() for end in side_ends)
        self._file_by_sector(np.repeat(np.arange(len(masts)), len(starts)))

    def sea_km(self, mast: Indices, distance_km: Floats, bearing_deg: Floats) -> Floats:
        sector = mast * SECTORS + _sector_of(bearing_deg)
        path, step = expand(self._counts[sector])
        side = self._filed[self._firsts[sector][path] + step]
        bearing, start, end = bearing_deg[path], self._from_deg[side], self._to_deg[side]
        # Half-open, so that a path through a corner crosses one of its two sides, never both.
        crosses = (start <= bearing) ^ (end <= bearing) ^ (np.abs(end - start) > 180)
        path, side, bearing = path[crosses], side[crosses], bearing[crosses]

        before = np.sin(np.radians(bearing - start[crosses]))
        after = np.sin(np.radians(end[crosses] - bearing))
        sweep = np.sin(np.radians(end[crosses] - start[crosses]))
        from_km, to_km = self._from_km[side], self._to_km[side]
        crossing_km = from_km * to_km * sweep / (from_km * before + to_km * after)
        # A side that runs clockwise round the mast has the sea beyond it.
        gained_km = np.sign(sweep) * np.maximum(distance_km[path] - crossing_km, 0)
        sea_km = np.bincount(path, gained_km, minlength=len(mast))
        return np.clip(sea_km + self._mast_at_sea[mast] * distance_km, 0, distance_km)

    def _file_by_sector(self, mast: Indices) -> None:
        clockwise = signed_angle(self._to_deg - self._from_deg) > 0
        start, end = _sector_of(self._from_deg), _sector_of(self._to_deg)
        first, last = np.where(clockwise, start, end), np.where(clockwise, end, start)
        side, step = expand((last - first) % SECTORS + 1)
        sector = mast[side] * SECTORS + (first[side] + step) % SECTORS
        slots = len(self._mast_at_sea) * SECTORS
        # In the narrowest type, because NumPy sorts 16-bit numbers in linear time.
        self._filed = side[np.argsort(sector.astype(np.min_scalar_type(slots)), kind="stable")]
        self._counts = np.bincount(sector, minlength=slots)
        self._firsts = np.cumsum(self._counts) - self._counts


def _sector_of(bearing_deg: Floats) -> Indices:
    return np.minimum(((bearing_deg + 180) * (SECTORS / 360)).astype(np.intp), SECTORS - 1)


def _sides_between(coast: _Coast, masts: Points, receivers: Points) -> Indices:
    """The sides that a path could cross. Drawn in degrees, it bows out of the hull of its ends."""
    hull = shapely.GeometryCollection([masts.hull, receivers.hull]).convex_hull
    west, south, east, north = hull.bounds
    convergence = math.tan(math.radians(min(max(north, -south), 85)))
    bow_deg = math.radians(east - west) * ((east - west) / 16 + (north - south) * convergence / 4)
    reach = hull.buffer(bow_deg + 2 * LONGEST_SIDE_DEG)
    corners = coast.corners
    near = shapely.contains_xy(reach, corners.longitude, corners.latitude)
    return coast.starts[near[coast.starts]]


def _off_the_coast(masts: Points, coast: _Coast) -> Points:
    """A mast right on the coast is on neither side of it, so look from a step away."""
    latitude, longitude = masts.latitude, masts.longitude
    while True:
        on_it = shapely.dwithin(
            coast.outline, shapely.points(longitude, latitude), ON_THE_COAST_DEG
        )
        if not on_it.any():
            return Points(latitude, longitude)
        latitude = latitude + on_it * 2 * ON_THE_COAST_DEG
        longitude = longitude + on_it * 3 * ON_THE_COAST_DEG


@lru_cache(maxsize=4)
def _coast_of(geography: Geography) -> _Coast:
    sea = shapely.orient_polygons(geography.sea.segmentize(LONGEST_SIDE_DEG))
    rings = shapely.get_rings(shapely.get_parts(sea))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    longitude, latitude = corners.T.copy()
    outline = sea.boundary
    shapely.prepare(outline)
    return _Coast(Points(latitude, longitude), np.flatnonzero(np.diff(ring) == 0), outline)
