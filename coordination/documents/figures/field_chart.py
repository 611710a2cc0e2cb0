"""The field along one line, against its limits."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from coordination.documents.figures.axes import PLOT, Axis, Chart, round_step
from coordination.documents.figures.svg import BLUE, INK, YELLOW, Box, Pen, width_of
from coordination.radio.traces import Sample

HEADROOM_DB, DEPTH_DB = 12, 40
EXCESS = Pen(fill="#f3b9b3")
# Ticks are left out where they would stand closer than this share of the axis.
TICK_ROOM = 0.1


class Level(NamedTuple):
    dbuv_m: float
    label: str
    colour: str


def field_chart(title: str, samples: Sequence[Sample], levels: Sequence[Level]) -> SafeString:
    """What exceeds the first level is shaded."""
    worst = max(samples, key=lambda each: each.field_dbuv_m)
    # West on the left, as on the map.
    sense = 1 if samples[0].longitude <= samples[-1].longitude else -1
    offsets_km = [sense * (each.along_km - worst.along_km) for each in samples]
    marked = [worst.field_dbuv_m, *(level.dbuv_m for level in levels)]
    low = min(worst.field_dbuv_m - DEPTH_DB, min(marked) - HEADROOM_DB)
    chart = Chart(
        title,
        _stretched_axis(offsets_km, worst.distance_km),
        Axis.even(low, max(marked) + HEADROOM_DB, "dB(µV/m)"),
    )
    places = chart.places(offsets_km, [each.field_dbuv_m for each in samples])
    pieces = _pieces(places, samples)
    if levels:
        above_limit = Box(PLOT.left, PLOT.top, PLOT.right, float(chart.y(levels[0].dbuv_m)))
        under = shapely.MultiPolygon([_area_under(each) for each in pieces])
        chart.shape(under, EXCESS, above_limit)
    chart.shape(shapely.MultiLineString(pieces), Pen(BLUE, 1.3), PLOT)
    _draw_levels(chart, levels)
    chart.dots(chart.places([0], [worst.field_dbuv_m]), 3.2, Pen(INK, fill=YELLOW))
    return chart.svg()


def _stretched_axis(offsets_km: list[float], distance_km: float) -> Axis:
    """A peak is about as wide as the mast is far, yet the whole line must be seen to be lower."""
    even_km = max(distance_km / 2, 0.02)

    def warp(km: np.ndarray) -> np.ndarray:
        return np.arcsinh(km / even_km)

    ticks = [0.0]
    label = _("km from the worst point (uneven scale)")
    axis = Axis(min(*offsets_km, -even_km), max(*offsets_km, even_km), ticks, label, warp)
    km = round_step(even_km)
    while km <= max(axis.high, -axis.low):
        if axis.share(km) - axis.share(max(map(abs, ticks))) >= TICK_ROOM:
            ticks += [each for each in (-km, km) if axis.low <= each <= axis.high]
        km = round_step(1.5 * km)
    return axis


def _pieces(places: np.ndarray, samples: Sequence[Sample]) -> list[np.ndarray]:
    runs = groupby(range(len(samples)), key=lambda index: samples[index].piece)
    return [piece for _piece, run in runs if len(piece := places[list(run)]) > 1]


def _area_under(piece: np.ndarray) -> shapely.Polygon:
    floor = max(piece[:, 1].max(), PLOT.bottom) + 1
    return shapely.Polygon([(piece[0, 0], floor), *piece, (piece[-1, 0], floor)])


def _draw_levels(chart: Chart, levels: Sequence[Level]) -> None:
    """They are named above the plot, where no curve can cross the words."""
    right = PLOT.right
    for level in reversed(levels):
        y, text = float(chart.y(level.dbuv_m)), f"{level.label} {level.dbuv_m:.2f}"
        left = right - width_of(text)
        key = [(left - 16, 7.5), (left - 3, 7.5)]
        chart.lines([[(PLOT.left, y), (PLOT.right, y)], key], Pen(level.colour, 1.2, "5 3"))
        chart.text(left, 11, text, colour=level.colour)
        right = left - 22
