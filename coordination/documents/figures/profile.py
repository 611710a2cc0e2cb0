"""The ground between a mast and one point."""

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from coordination.documents.figures.axes import PLOT, Axis, Chart
from coordination.documents.figures.svg import BLUE, GREY, GROUND, INK, RED, YELLOW, Pen
from coordination.radio.geodesy import MEAN_RADIUS_KM
from coordination.radio.traces import PathProfile

# Standard refraction.
EFFECTIVE_RADIUS_KM = 4 / 3 * MEAN_RADIUS_KM
WATER, VOID = Pen(fill="#8fbde0"), Pen(fill="#f3b9b3")


def profile_chart(title: str, path: PathProfile, receiver_height_m: float) -> SafeString:
    km = np.maximum(path.distance_km, np.linspace(0, 0.001, len(path.distance_km)))
    heights = np.array(path.ground_m, dtype=float)
    void = np.isnan(heights)
    # Such a path is computed without terrain, so the picture must not show it as known ground.
    ground = np.where(void, np.nanmin(heights) if not void.all() else 0, heights)
    ends = ground[0] + path.antenna_height_m, ground[-1] + receiver_height_m
    low, high = ground.min(), max(ground.max(), *ends)
    room = max(high - low, 10) * 0.15
    unit = _("m above sea level") if path.has_terrain else _("m above ground")
    chart = Chart(
        title,
        Axis.even(0, km[-1], _("km from the mast")),
        Axis.even(low - room, high + room, unit),
    )
    surface = chart.places(km, ground)
    at_sea = np.array(path.at_sea)
    chart.lines(_areas(surface, ~at_sea & ~void), Pen(GREY, 0.6, fill=GROUND), closed=True)
    chart.lines(_areas(surface, at_sea & ~void), WATER, closed=True)
    chart.lines(_areas(surface, void), VOID, closed=True)
    # The ground keeps its true heights, so it is the ray that takes the earth's curve.
    sag_m = 1000 * km * (km[-1] - km) / (2 * EFFECTIVE_RADIUS_KM)
    ray = chart.places(km, np.interp(km, km[[0, -1]], ends) - sag_m)
    chart.shape(shapely.LineString(ray), Pen(BLUE, 1.1, "4 3"), PLOT)
    chart.lines([[surface[0], ray[0]], [surface[-1], ray[-1]]], Pen(INK, 2))
    chart.dots(ray[:1], 3, Pen(fill=INK))
    chart.dots(ray[-1:], 3.2, Pen(INK, fill=YELLOW))
    if void.any():
        chart.text(PLOT.right, 11, _("Red: no heights, so terrain was not used"), "end", RED)
    elif not path.has_terrain:
        chart.text(PLOT.right, 11, _("No terrain data"), "end", GREY)
    return chart.svg()


def _areas(surface: np.ndarray, chosen: np.ndarray) -> list[np.ndarray]:
    """From each chosen run of the surface down to the foot of the plot."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    runs = [surface[start : end + 1] for start, end in edges.reshape(-1, 2)]
    outlines = [
        [(run[0, 0], PLOT.bottom), *run, (run[-1, 0], PLOT.bottom)] for run in runs if len(run) > 1
    ]
    return [shapely.get_coordinates(shapely.LineString(each).simplify(0.1)) for each in outlines]
