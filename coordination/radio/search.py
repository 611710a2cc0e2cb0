"""Finding the highest field on each line without trying every point.

Each line starts as stretches of about 10 km. From the field at a stretch's ends and its length as
seen from the mast follows the most that the field can reach inside it. A stretch that cannot
beat the best point so far is dropped; the others are quartered, down to neighbouring points.
Every cell's search is its own, so its result does not depend on the cells beside it.
"""

from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Flags, Floats, Indices, expand
from coordination.radio.fields import NEAREST_KM, FieldModel
from coordination.radio.lines import Lines

FIRST_STRETCH_POINTS = 1024
PARTS = 4
# A stretch that could win by no more than this is not worth opening.
TOLERANCE_DB = 0.03
# A path that skims a coast gains and loses sea as it turns, which adds to the ground's slope.
COAST_SLOPE_DB = 60


@dataclass(frozen=True, slots=True)
class Ground:
    """How fast the field can change. benchmarks/search_accuracy.py puts these to the test."""

    # For a move of the receiver as long as the path itself.
    slope_db: float
    # How steeply the receiver can climb into the antenna's beam.
    hill_deg: float
    # How many stretches of a line, the most promising, one round may open.
    most_stretches: int | None


FLAT = Ground(slope_db=30, hill_deg=0, most_stretches=None)
# Hills can hide a peak anywhere, so the work needs a bound.
HILLY = Ground(slope_db=120, hill_deg=20, most_stretches=1500)

# The rows of a reading, which has a column for each point tried.
FIELD, ANTENNA_LOSS, SHADOW, DISTANCE, DEPRESSION, SEA = range(6)


@dataclass(frozen=True, slots=True)
class Peaks:
    """Each has a row for each cell, and a column for each line."""

    point: Indices
    # Whether any path tried had to go without terrain.
    met_gap: Flags


def find_peaks(model: FieldModel, lines: Lines) -> Peaks:
    return _Search(model, lines).run()


class _Search:
    """A quest is one cell's search of one line, numbered cell × count of lines + line."""

    def __init__(self, model: FieldModel, lines: Lines) -> None:
        self.model, self.lines = model, lines
        self.ground = FLAT if model.setting.terrain is None else HILLY
        self.line_count = int(lines.line.max()) + 1
        self.best = np.full(self.line_count * model.cell_count, -np.inf)
        self.best_point = np.zeros(self.line_count * model.cell_count, dtype=np.intp)
        self.met_gap = np.zeros(self.line_count * model.cell_count, dtype=bool)
        # Everything tried so far. A stretch is a pair of positions in these.
        self.quest = self.point = np.empty(0, dtype=np.intp)
        self.readings = np.empty((6, 0))

    def run(self) -> Peaks:
        start, end = self._first_stretches()
        while len(start):
            worth_opening = self._promising(start, end)
            start, end = self._divide(start[worth_opening], end[worth_opening])
        shape = -1, self.line_count
        return Peaks(self.best_point.reshape(shape), self.met_gap.reshape(shape))

    def _first_stretches(self) -> tuple[Indices, Indices]:
        knots, ends = np.unique(self.lines.stretches(FIRST_STRETCH_POINTS), return_inverse=True)
        cells = np.arange(self.model.cell_count)[:, None]
        self._try(
            (self.line_count * cells + self.lines.line[knots]).ravel(), np.tile(knots, len(cells))
        )
        return (cells * len(knots) + ends[0]).ravel(), (cells * len(knots) + ends[1]).ravel()

    def _divide(self, start: Indices, end: Indices) -> tuple[Indices, Indices]:
        """Tries points inside each stretch, and returns the shorter stretches between them."""
        span = self.point[end] - self.point[start]
        parts = np.minimum(span, PARTS)
        stretch, step = expand(parts)
        is_new = step > 0
        inside = stretch[is_new]
        points = self.point[start][inside] + span[inside] * step[is_new] // parts[inside]
        starts = start[stretch]
        starts[is_new] = len(self.point) + np.arange(len(points))
        ends = np.where(step == parts[stretch] - 1, end[stretch], np.roll(starts, -1))
        if len(points):
            self._try(self.quest[start][inside], points)
        return starts, ends

    def _try(self, quest: Indices, point: Indices) -> None:
        found = self.model.at(quest // self.line_count, point)
        paths = found.paths
        readings = [
            found.dbuv_m,
            found.antenna.total_db,
            found.shadow_db,
            paths.distance_km,
            np.abs(found.depression_deg),
            paths.sea_share,
        ]
        self.quest, self.point = np.r_[self.quest, quest], np.r_[self.point, point]
        self.readings = np.hstack([self.readings, readings])
        np.maximum.at(self.best, quest, found.dbuv_m)
        leads = found.dbuv_m == self.best[quest]
        self.best_point[quest[leads]] = point[leads]
        if paths.relief is not None:
            self.met_gap[quest[~paths.relief.known]] = True

    def _promising(self, start: Indices, end: Indices) -> Flags:
        quest = self.quest[start]
        lead_db = self._highest_possible(start, end) - self.best[quest]
        promising = (lead_db >= 0) & (self.point[end] - self.point[start] > 1)
        if self.ground.most_stretches is not None:
            ranks = _ranks(quest, np.where(promising, lead_db, -np.inf))
            promising &= ranks < self.ground.most_stretches
        return promising

    def _highest_possible(self, start: Indices, end: Indices) -> Floats:
        one, other = self.readings.take(start, axis=1), self.readings.take(end, axis=1)
        along_km = self.lines.along_km
        half_km = (along_km[self.point[end]] - along_km[self.point[start]]) / 2
        nearest_km = np.maximum((one[DISTANCE] + other[DISTANCE]) / 2 - half_km, NEAREST_KM)
        # No point inside is farther than this from an end, as a share of the path's length.
        move = half_km / nearest_km

        dip_deg = (np.maximum(one[DEPRESSION], other[DEPRESSION]) + self.ground.hill_deg) * move
        regained = self.model.beams.greatest_change_db(
            self.quest[start] // self.line_count, move, dip_deg
        )
        slope = self.ground.slope_db + np.where(one[SEA] + other[SEA] > 0, COAST_SLOPE_DB, 0)

        def seen_from(reading: Floats) -> Floats:
            rise = slope * move + np.minimum(regained, reading[ANTENNA_LOSS]) + reading[SHADOW]
            return reading[FIELD] + np.maximum(rise - TOLERANCE_DB, 0)

        return np.maximum(seen_from(one), seen_from(other))


def _ranks(group: Indices, score: Floats) -> Indices:
    """Each item's place within its group, from 0 for the highest score."""
    order = np.lexsort((-score, group))
    ranks = np.empty_like(order)
    ranks[order] = expand(np.bincount(group))[1]
    return ranks
