"""Finding the highest field on each line without trying every point.

Each line starts as long stretches. From the field at a stretch's ends follows the most that it can
reach inside (`bounds`). A stretch that cannot beat the best point so far is dropped; the others
are divided, down to neighbouring points.
Every cell's search is its own, so its result does not depend on the cells beside it.
"""

from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Flags, Floats, Indices, expand
from coordination.radio.bounds import (  # noqa: F401 (programs import these from here)
    ANTENNA_LOSS,
    COAST_SLOPE_DB,
    DEPRESSION,
    DISTANCE,
    FIELD,
    FIRST_STRETCH_POINTS,
    FLAT,
    HILLY,
    PARTS,
    ROWS,
    SEA,
    SHADOW,
    TOLERANCE_DB,
    Bounds,
    Ground,
)
from coordination.radio.fields import FieldModel
from coordination.radio.lines import Lines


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
        self.bounds = Bounds(model, lines)
        self.line_count = int(lines.line.max()) + 1
        self.best = np.full(self.line_count * model.cell_count, -np.inf)
        self.best_point = np.zeros(self.line_count * model.cell_count, dtype=np.intp)
        self.met_gap = np.zeros(self.line_count * model.cell_count, dtype=bool)
        # The points tried that still matter. A stretch is a pair of positions in these.
        self.quest = self.point = np.empty(0, dtype=np.intp)
        self.readings = np.empty((ROWS, 0))

    def run(self) -> Peaks:
        start, end = self._first_stretches()
        while len(start):
            worth_opening = self._promising(start, end)
            start, end = self._divide(*self._keep_only(start[worth_opening], end[worth_opening]))
        shape = -1, self.line_count
        return Peaks(self.best_point.reshape(shape), self.met_gap.reshape(shape))

    def _first_stretches(self) -> tuple[Indices, Indices]:
        knots, ends = np.unique(
            self.lines.stretches(self.bounds.ground.first_points), return_inverse=True
        )
        cells = np.arange(self.model.cell_count)[:, None]
        self._try(
            (self.line_count * cells + self.lines.line[knots]).ravel(), np.tile(knots, len(cells))
        )
        return (cells * len(knots) + ends[0]).ravel(), (cells * len(knots) + ends[1]).ravel()

    def _keep_only(self, start: Indices, end: Indices) -> tuple[Indices, Indices]:
        """Forgets all points but the ends of these stretches, and returns their new positions."""
        is_kept = np.zeros(len(self.point), dtype=bool)
        is_kept[start] = is_kept[end] = True
        kept, position = np.flatnonzero(is_kept), np.cumsum(is_kept) - 1
        self.quest, self.point = self.quest[kept], self.point[kept]
        self.readings = self.readings.take(kept, axis=1)
        return position[start], position[end]

    def _divide(self, start: Indices, end: Indices) -> tuple[Indices, Indices]:
        """Tries points inside each stretch, and returns the shorter stretches between them."""
        span = self.point[end] - self.point[start]
        parts = np.minimum(span, self.bounds.ground.parts)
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
        cell = quest // self.line_count
        found = self.model.at(cell, point)
        self.quest, self.point = np.r_[self.quest, quest], np.r_[self.point, point]
        self.readings = np.hstack([self.readings, self.bounds.readings(cell, point, found)])
        np.maximum.at(self.best, quest, found.dbuv_m)
        leads = found.dbuv_m == self.best[quest]
        self.best_point[quest[leads]] = point[leads]
        if (relief := found.paths.relief) is not None:
            self.met_gap[quest[~relief.known]] = True

    def _promising(self, start: Indices, end: Indices) -> Flags:
        quest, first, last = self.quest[start], self.point[start], self.point[end]
        one, other = self.readings.take(start, axis=1), self.readings.take(end, axis=1)
        highest = self.bounds.highest_possible(quest // self.line_count, first, last, one, other)
        lead_db = highest - self.best[quest]
        promising = (lead_db >= 0) & (last - first > 1)
        most = self.bounds.ground.most_stretches
        if most is not None and np.bincount(quest, promising).max() > most:
            promising &= _ranks(quest, np.where(promising, lead_db, -np.inf)) < most
        return promising


def _ranks(group: Indices, score: Floats) -> Indices:
    """Each item's place within its group, from 0 for the highest score."""
    order = np.lexsort((-score, group))
    ranks = np.empty_like(order)
    ranks[order] = expand(np.bincount(group))[1]
    return ranks
