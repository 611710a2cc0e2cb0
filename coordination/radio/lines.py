"""The border and the lines behind it as points at most 10 m apart: where the search may look."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from coordination.radio.arrays import Flags, Floats, Indices, expand
from coordination.radio.geodesy import WGS84, Points, line_parts
from coordination.radio.geography import Geography
from coordination.radio.results import Prediction

SPACING_M = 10
BORDER, INNER = 0, 1


@dataclass(frozen=True)
class Receivers(Points):
    at_sea: Flags

    @staticmethod
    def at(latitude: Floats, longitude: Floats, geography: Geography) -> "Receivers":
        at_sea = shapely.contains_xy(geography.sea, longitude, latitude)
        return Receivers(latitude, longitude, at_sea)


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines in one run of points, the nearest first. Every corner is among the points."""

    receivers: Receivers
    # Numbered from 0: BORDER and INNER, where an arrangement has just those.
    line: Indices
    # A line may come in pieces that do not touch; each has a number of its own.
    piece: Indices
    along_km: Floats

    def thinned(self, sites: Points, share: float, widest_km: float) -> Indices:
        """Points whose spacing is about `share` of their distance from the nearest site."""
        everyone = np.arange(len(self.piece))
        distance_km, _bearing = sites.sight(
            np.arange(len(sites))[:, None], self.receivers, everyone
        )
        spacing_km = np.clip(share * distance_km.min(axis=0), SPACING_M / 1000, widest_km)
        steps = np.floor(np.cumsum(np.diff(self.along_km, prepend=0).clip(0) / spacing_km))
        ends = self.stretches(len(everyone))
        return np.union1d(np.flatnonzero(np.diff(steps, prepend=0)), ends)

    def worst_points(self, prediction: Prediction) -> Indices:
        """Which of the points a prediction names, line by line."""
        latitude, longitude = self.receivers.latitude, self.receivers.longitude
        nearest = []
        for line, worst in enumerate(prediction.points):
            off_deg = np.abs(latitude - worst.latitude) + np.abs(longitude - worst.longitude)
            nearest.append(np.where(self.line == line, off_deg, np.inf).argmin())
        return np.array(nearest)

    def stretches(self, most_points: int) -> tuple[Indices, Indices]:
        """The first and last points of stretches that span no gap and no shore."""
        new_piece = np.flatnonzero(np.diff(self.piece))
        shore = np.flatnonzero(np.diff(self.receivers.at_sea))
        count = len(self.piece)
        breaks = np.r_[new_piece, shore]
        knots = np.unique(np.r_[0:count:most_points, breaks, breaks + 1, count - 1])
        unbroken = self.piece[knots[:-1]] == self.piece[knots[1:]]
        return knots[:-1][unbroken], knots[1:][unbroken]


def lines_toward(geography: Geography, country: str, neighbour: str, inner_km: float) -> Lines:
    """The border and one inner line."""
    return lines_at(geography, country, neighbour, (0, inner_km))


@lru_cache(maxsize=24)
def lines_at(geography: Geography, country: str, neighbour: str, kms: tuple[float, ...]) -> Lines:
    """The lines so many km inside the neighbour, numbered as given. 0 km is the border."""
    pieces: list[Floats] = []
    line_of_piece = []
    for line, km in enumerate(kms):
        shape = (
            geography.inner_line(country, neighbour, km)
            if km
            else geography.border(country, neighbour)
        )
        start_km = 0.0
        for part in line_parts(shape):
            pieces.append(_sampled(part, start_km))
            line_of_piece.append(line)
            start_km = pieces[-1][-1, -1]
    longitude, latitude, along_km = np.hstack(pieces)
    piece = np.repeat(np.arange(len(pieces)), [each.shape[1] for each in pieces])
    receivers = Receivers.at(latitude, longitude, geography)
    return Lines(receivers, np.array(line_of_piece)[piece], piece, along_km)


def _sampled(part: shapely.LineString, start_km: float) -> Floats:
    """Rows of longitude, latitude and km along the line."""
    longitude, latitude = shapely.get_coordinates(part).T
    lengths_m = np.array(WGS84.line_lengths(longitude, latitude))
    corners_m = np.r_[0, lengths_m.cumsum()]
    counts = np.ceil(lengths_m / SPACING_M).astype(np.intp)
    side, step = expand(counts)
    along_m = np.r_[corners_m[side] + lengths_m[side] * step / counts[side], corners_m[-1]]
    position = [np.interp(along_m, corners_m, each) for each in (longitude, latitude)]
    return np.array([*position, start_km + along_m / 1000])
