"""Distances and bearings on WGS84, and a flat view in metres for work on shapes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import Geod, Proj
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats, Indices

WGS84 = Geod(ellps="WGS84")
MEAN_RADIUS_KM = 6371.0

# A line as maps take it: pairs of (longitude, latitude).
LonLatLine = list[tuple[float, float]]


@dataclass(frozen=True)
class Points:
    latitude: Floats
    longitude: Floats

    def __len__(self) -> int:
        return len(self.latitude)

    @cached_property
    def xyz_km(self) -> tuple[Floats, Floats, Floats]:
        """Earth-centred coordinates on the ellipsoid."""
        sin_lat, cos_lat, sin_lon, cos_lon = self._sines
        normal_km = WGS84.a / 1000 / np.sqrt(1 - WGS84.es * sin_lat**2)
        from_axis_km = normal_km * cos_lat
        return from_axis_km * cos_lon, from_axis_km * sin_lon, normal_km * (1 - WGS84.es) * sin_lat

    @cached_property
    def hull(self) -> BaseGeometry:
        """The convex hull, in degrees."""
        corners = np.c_[self.longitude, self.latitude]
        return shapely.LineString(np.r_[corners, corners[:1]]).convex_hull

    def sight(self, own: Indices, others: "Points", theirs: Indices) -> tuple[Floats, Floats]:
        """Distance in km and true bearing (−180° to 180°) from points here to points there.

        The chord, bent to the earth's radius, is within 0.3 m of the geodesic at 200 km and many
        times quicker to find.
        """
        x, y, z = (to[theirs] - at[own] for at, to in zip(self.xyz_km, others.xyz_km, strict=True))
        sin_lat, cos_lat, sin_lon, cos_lon = (each[own] for each in self._sines)
        east = cos_lon * y - sin_lon * x
        north = cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y)
        half_chord = np.sqrt(x * x + y * y + z * z) / (2 * MEAN_RADIUS_KM)
        distance_km = 2 * MEAN_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1))
        return distance_km, np.arctan2(east, north) * (180 / np.pi)

    def chord_km(self, one: Indices, other: Indices) -> Floats:
        """The straight distance between pairs of these points."""
        x, y, z = (axis[one] - axis[other] for axis in self.xyz_km)
        return np.sqrt(x * x + y * y + z * z)

    @cached_property
    def _sines(self) -> tuple[Floats, Floats, Floats, Floats]:
        latitude, longitude = np.radians(self.latitude), np.radians(self.longitude)
        return np.sin(latitude), np.cos(latitude), np.sin(longitude), np.cos(longitude)


def points_from(
    latitude: float, longitude: float, bearing_deg: Floats, distance_km: Floats
) -> Points:
    """Where geodesics from one place end."""
    start = np.full_like(distance_km, longitude), np.full_like(distance_km, latitude)
    longitudes, latitudes, _back = WGS84.fwd(*start, bearing_deg, distance_km * 1000)
    return Points(latitudes, longitudes)


class Plane:
    """Metres on a conformal map centred on a shape: true to 0.04 % within 250 km of the centre."""

    def __init__(self, around: BaseGeometry) -> None:
        west, south, east, north = around.bounds
        self._projection = Proj(
            proj="sterea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, ellps="WGS84"
        )

    def flatten(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, self._projection, interleaved=False)

    def restore(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(
            shape, lambda x, y: self._projection(x, y, inverse=True), interleaved=False
        )


def length_km(lines: BaseGeometry) -> float:
    return sum(WGS84.geometry_length(part) for part in line_parts(lines)) / 1000


def line_parts(shape: BaseGeometry) -> list[shapely.LineString]:
    """Without the stray points that cutting a line can leave."""
    parts = shapely.get_parts(shape)
    return [part for part in parts if isinstance(part, shapely.LineString) and part.length]


def joined(lines: BaseGeometry) -> shapely.MultiLineString:
    """The same lines in as few pieces as their ends allow."""
    merged = shapely.line_merge(shapely.MultiLineString(line_parts(lines)))
    return shapely.MultiLineString(line_parts(merged))
