"""The frame of a chart, and the way from values to places in it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coordination.documents.figures.svg import GREY, RULE, Box, Drawing, Pen, number

WIDTH, HEIGHT = 380, 190
MOST_TICKS = 7
PLOT = Box(34, 18, WIDTH - 12, HEIGHT - 31)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that is at least this."""
    power = 10 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least)


@dataclass(frozen=True, slots=True)
class Axis:
    low: float
    high: float
    ticks: Iterable[float]
    label: str
    warp: Callable[[np.ndarray], np.ndarray] = np.asarray

    @staticmethod
    def even(low: float, high: float, label: str) -> "Axis":
        step = round_step((high - low) / MOST_TICKS)
        steps = range(math.ceil(low / step), math.floor(high / step) + 1)
        return Axis(low, high, [each * step for each in steps], label)

    def share(self, values: ArrayLike) -> np.ndarray:
        low, high = self.warp(np.array([self.low, self.high]))
        return (self.warp(np.asarray(values, dtype=float)) - low) / (high - low)


class Chart(Drawing):
    def __init__(self, title: str, across: Axis, up: Axis) -> None:
        super().__init__(WIDTH, HEIGHT, title)
        self.across, self.up = across, up
        columns = {tick: float(self.x(tick)) for tick in across.ticks}
        rows = {tick: float(self.y(tick)) for tick in up.ticks}
        grid = [[(x, PLOT.top), (x, PLOT.bottom + 3)] for x in columns.values()]
        grid += [[(PLOT.left - 3, y), (PLOT.right, y)] for y in rows.values()]
        self.lines(grid, Pen(RULE, 0.6))
        self.shape(PLOT.shape, Pen(GREY, 0.6))
        for tick, x in columns.items():
            self.text(x, PLOT.bottom + 13, number(tick), "middle", GREY)
        for tick, y in rows.items():
            self.text(PLOT.left - 5, y + 3.5, number(tick), "end", GREY)
        self.text((PLOT.left + PLOT.right) / 2, HEIGHT - 4, across.label, "middle", GREY)
        self.text(2, 11, up.label, colour=GREY)

    def x(self, values: ArrayLike) -> np.ndarray:
        return PLOT.left + PLOT.width * self.across.share(values)

    def y(self, values: ArrayLike) -> np.ndarray:
        return PLOT.bottom - PLOT.height * self.up.share(values)

    def places(self, across: ArrayLike, up: ArrayLike) -> np.ndarray:
        return np.c_[self.x(across), self.y(up)]
