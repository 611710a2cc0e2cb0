"""The tabulated curves of Figures 1 to 24, and reading between their nominal values."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from coordination.radio.arrays import Floats, Indices
from coordination.radio.p1546.formulas import blend

CURVES_FILE = Path(__file__).parents[2] / "data" / "p1546-curves.csv"

FREQUENCIES_MHZ = np.array([100.0, 600, 2000])
HEIGHTS_M = np.array([10, 20, 37.5, 75, 150, 300, 600, 1200])
DISTANCES_KM = np.r_[1:20, 20:100:5, 100:200:10, 200:1001:25].astype(float)


@dataclass(frozen=True, slots=True)
class Bracket:
    """The nominal value below each wanted one, and the logarithmic share of the way to the next.

    Outside the nominal values the nearest two serve, and the share extrapolates.
    """

    below: Indices
    share: Floats

    @classmethod
    def of(cls, wanted: Floats, nominal: Floats) -> "Bracket":
        below = np.searchsorted(nominal[1:-1], wanted, side="right")
        steps = np.log(nominal[1:] / nominal[:-1])
        return cls(below, np.log(wanted / nominal[below]) / steps[below])


@dataclass(frozen=True, slots=True)
class Family:
    """The curves for one kind of path and one nominal time, at all three nominal frequencies."""

    fields: Floats

    def read(self, frequency: Indices, height: Indices | int, distance: Bracket) -> Floats:
        """§5: one curve for each path, at that path's distance."""
        at = (frequency * len(HEIGHTS_M) + height) * len(DISTANCES_KM) + distance.below
        return blend(self.fields[at], self.fields[1:][at], distance.share)


@cache
def family(kind: str, time_percent: int) -> Family:
    """`kind` is land, cold sea or warm sea. At 50 % of time the two seas are one."""
    if time_percent == 50 and kind != "land":
        kind = "sea"
    rows = np.array(sorted(_rows()[kind, time_percent]))
    by_distance = rows[:, 2:].reshape(len(FREQUENCIES_MHZ), len(DISTANCES_KM), len(HEIGHTS_M))
    return Family(by_distance.transpose(0, 2, 1).ravel())


@cache
def _rows() -> dict[tuple[str, int], list[list[float]]]:
    rows = defaultdict(list)
    _header, *lines = csv.reader(CURVES_FILE.read_text("utf-8").splitlines())
    for _figure, frequency, time, kind, *distance_and_fields in lines:
        rows[kind, int(time)].append([float(each) for each in (frequency, *distance_and_fields)])
    return dict(rows)
