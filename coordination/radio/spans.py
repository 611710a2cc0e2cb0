"""How far measuring points reach along a border (§3.4).

The length of border between two points will not do: beside a meander, points 30 m apart can have
400 m of river between them. A pair's span is the lesser of two straight distances: between its
nearest points of the border, and between the points themselves in the border's general direction.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from coordination.radio.arrays import Floats
from coordination.radio.geodesy import Plane, line_parts

# Satellite fixes of one spot wander by several metres.
SAME_POINT_M = 10
SAMPLE_SPACING_M = 10
# The border's direction is never taken from a smaller circle than this.
LEAST_RADIUS_M = 100
# Only the most promising pairs are tried, which can understate a span but never overstate it.
MOST_PAIRS = 200


Places = Sequence[tuple[float, float]]


class Spread(NamedTuple):
    points: int
    # In whole metres, as fine as a position is known.
    span_m: int


def spread_of(border: shapely.MultiLineString, places: Places) -> Spread:
    """`places` are latitudes and longitudes."""
    spots, feet = _spots_and_feet(border, places)
    _plane, _line, samples = _flattened(border)
    return Spread(_different_points(spots), round(_span_m(spots, feet, samples)))


def distances_m(border: shapely.MultiLineString, places: Places) -> list[float]:
    spots, feet = _spots_and_feet(border, places)
    return np.linalg.norm(spots - feet, axis=1).tolist()


def _spots_and_feet(border: shapely.MultiLineString, places: Places) -> tuple[Floats, Floats]:
    """Each place, and the border's nearest point to it, in metres on the plane."""
    plane, line, _samples = _flattened(border)
    points = shapely.get_parts(plane.flatten(shapely.MultiPoint([(x, y) for y, x in places])))
    ends = shapely.get_coordinates(shapely.shortest_line(points, line))
    return ends[0::2], ends[1::2]


@lru_cache(maxsize=4)
def _flattened(border: shapely.MultiLineString) -> tuple[Plane, shapely.Geometry, Floats]:
    plane = Plane(border)
    line = plane.flatten(border)
    return plane, line, np.vstack([_evenly_sampled(part) for part in line_parts(line)])


def _evenly_sampled(part: shapely.LineString) -> Floats:
    corners = shapely.get_coordinates(part)
    corners_m = np.r_[0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum()]
    along_m = np.arange(0, corners_m[-1], SAMPLE_SPACING_M)
    return np.column_stack([np.interp(along_m, corners_m, axis) for axis in corners.T])


def _different_points(spots: Floats) -> int:
    count = 0
    while len(spots):
        spots = spots[np.linalg.norm(spots - spots[0], axis=1) >= SAME_POINT_M]
        count += 1
    return count


def _span_m(spots: Floats, feet: Floats, samples: Floats) -> float:
    one, other = np.triu_indices(len(spots), 1)
    apart = spots[other] - spots[one]
    apart_m = np.linalg.norm(apart, axis=1)
    feet_apart_m = np.linalg.norm(feet[other] - feet[one], axis=1)
    at_most_m = np.minimum(apart_m, feet_apart_m)
    widest_m = 0.0
    for pair in np.argsort(-at_most_m)[:MOST_PAIRS]:
        if at_most_m[pair] <= widest_m:
            break
        centre = (feet[one[pair]] + feet[other[pair]]) / 2
        radius_m = max(apart_m[pair], feet_apart_m[pair], LEAST_RADIUS_M)
        along_m = abs(apart[pair] @ _direction(samples, centre, radius_m))
        widest_m = max(widest_m, min(along_m, feet_apart_m[pair]))
    return float(widest_m)


def _direction(samples: Floats, centre: Floats, radius_m: float) -> Floats:
    """The axis of the straight line that best fits the border within a circle."""
    near = samples[np.hypot(*(samples - centre).T) <= radius_m]
    offsets = near - near.mean(axis=0)
    return np.linalg.eigh(offsets.T @ offsets).eigenvectors[:, -1]
