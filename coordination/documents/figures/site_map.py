"""The map of a mast, its worst points and its contours, for paper."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from coordination.documents.figures import svg
from coordination.documents.figures.map_view import MapView
from coordination.documents.figures.scene import Peak, Scene, contour_label, is_high
from coordination.documents.figures.svg import GREY, INK, PURPLE, Box, Drawing, Pen
from coordination.radio.contours import Contour
from coordination.rules.cells import CellData

BORDER, INNER, PATH = Pen(INK, 1.8), Pen(PURPLE, 1.4, "6 4"), Pen(GREY, 0.8, "2 2")
SECTOR = Pen(svg.BLUE, 1, fill="#a9c9e8")
BORDER_PEAK, INNER_PEAK = Pen(INK, 1.3, fill=svg.YELLOW), Pen(PURPLE, 1.3, fill=svg.YELLOW)
SECTOR_RADIUS, PEAK_RADIUS = 17, 4
UNDECLARED_BEAMWIDTH_DEG = 20
MOST_TOWNS = 8

WIDTH, HEIGHT = 770, 340
MAIN, CLOSE_UP = Box(1, 1, 555, HEIGHT - 1), Box(565, 169, WIDTH - 1, HEIGHT - 1)
SMALL = Box(1, 1, 269, 189)
# A worst point nearer to the site than this, in the drawing's units, earns a close-up.
CROWDED = 55


def site_map(scene: Scene) -> SafeString:
    drawing = Drawing(WIDTH, HEIGHT, _title(scene))
    main = _draw_view(drawing, MAIN, scene, scene.peaks)
    _name_countries(main, scene)
    _draw_legend(drawing, scene)
    near = [
        peak
        for peak in scene.peaks
        if 1000 * peak.point.distance_km / main.metres_per_unit < CROWDED
    ]
    if near:
        drawing.text(CLOSE_UP.left, CLOSE_UP.top - 5, _("Close to the site"), colour=GREY)
        _draw_view(drawing, CLOSE_UP, scene, near)
    return drawing.svg()


def small_map(scene: Scene) -> SafeString:
    """Without a legend, which the document gives once for all."""
    drawing = Drawing(SMALL.right + 1, SMALL.bottom + 1, _title(scene))
    _draw_view(drawing, SMALL, scene, scene.peaks, most_towns=2)
    return drawing.svg()


def _title(scene: Scene) -> str:
    if not scene.inner_lines_km:
        return _("Map of the site, the border and the worst point")
    title = _("Map of the site, the border, the %(km)s km line and the worst points")
    return title % {"km": _distances(scene)}


def _distances(scene: Scene) -> str:
    return ", ".join(f"{km:g}" for km in scene.inner_lines_km)


def _draw_view(
    drawing: Drawing, box: Box, scene: Scene, peaks: Sequence[Peak], most_towns: int = MOST_TOWNS
) -> MapView:
    view = MapView(drawing, box, [scene.site, *(peak.place for peak in peaks)])
    draw_ground(view, scene)
    view.draw(scene.paths, PATH)
    _draw_site_and_peaks(view, scene, peaks)
    draw_towns(view, scene, most_towns)
    drawing.shape(box.shape, Pen(GREY, 0.7))
    return view


def draw_ground(view: MapView, scene: Scene) -> None:
    """Draws the land, the sea, the lines, the scale and north."""
    geography = scene.geography
    view.drawing.shape(view.box.shape, Pen(fill=svg.LAND))
    view.draw(geography.territories[scene.neighbour], Pen(fill=svg.NEIGHBOUR))
    view.draw(geography.sea, Pen(fill=svg.SEA))
    for contour in scene.contours:
        view.draw(shapely.MultiLineString(contour.lines), _pen_of(contour))
    for km in scene.inner_lines_km:
        view.draw(geography.inner_line(scene.country, scene.neighbour, km), INNER)
    view.draw(geography.border(scene.country, scene.neighbour), BORDER)
    view.scale_bar()
    view.north_arrow(pgettext("north", "N"))


def _draw_site_and_peaks(view: MapView, scene: Scene, peaks: Sequence[Peak]) -> None:
    site = shapely.get_coordinates(view.placed(scene.site))[0]
    sectors = {(cell.azimuth_deg, cell.beamwidth_deg): cell for cell in scene.cells}
    for cell in sorted(sectors.values(), key=lambda cell: cell.azimuth_deg is not None):
        view.drawing.lines([site + _sector(cell)], SECTOR, closed=True)
    view.drawing.dots([site], 2.5, Pen(fill=svg.BLUE))
    view.reserve(site, SECTOR_RADIUS)
    places = [shapely.get_coordinates(view.placed(peak.place))[0] for peak in peaks]
    for peak, place in zip(peaks, places, strict=True):
        view.drawing.dots([place], PEAK_RADIUS, BORDER_PEAK if peak.on_border else INNER_PEAK)
        view.reserve(place, PEAK_RADIUS)
    for peak, place in zip(peaks, places, strict=True):
        view.label(place, peak.label, INK if peak.on_border else PURPLE, gap=7, framed=True)


def _sector(cell: CellData) -> np.ndarray:
    """Round its tip: as wide as the declared beam, or a ring if no direction is declared."""
    if cell.azimuth_deg is None:
        return _arc(0, 360) * SECTOR_RADIUS / 2
    half = (cell.beamwidth_deg or UNDECLARED_BEAMWIDTH_DEG) / 2
    arc = _arc(cell.azimuth_deg - half, cell.azimuth_deg + half)
    return np.vstack([(0, 0), arc * SECTOR_RADIUS])


def _arc(first_deg: float, last_deg: float) -> np.ndarray:
    turns = np.radians(np.linspace(first_deg, last_deg, 3 + int((last_deg - first_deg) / 15)))
    return np.c_[np.sin(turns), -np.cos(turns)]


def draw_towns(view: MapView, scene: Scene, most: int = MOST_TOWNS) -> None:
    named: list[np.ndarray] = []
    for town in sorted(scene.geography.towns, key=lambda town: -town.population):
        place = view.place_of(town.longitude, town.latitude)
        if len(named) < most and place is not None and view.label(place, town.name, GREY, gap=1):
            named.append(place)
    view.drawing.dots(named, 1.8, Pen(fill=GREY))


def _name_countries(view: MapView, scene: Scene) -> None:
    """On the widest stretch of each one's land that nothing else is drawn on."""
    geography = scene.geography
    busy = view.placed(geography.sea).buffer(0).union(view.placed(scene.paths).buffer(2))
    for country in (scene.country, scene.neighbour):
        territory = view.placed(geography.territories[country]).buffer(0)
        room = territory.intersection(view.box.shape).difference(busy).buffer(0)
        if not room.is_empty:
            deepest = shapely.get_coordinates(shapely.maximum_inscribed_circle(room, 2))[0]
            view.label(deepest, geography.name_of(country).upper(), GREY, gap=-15)


def _pen_of(contour: Contour) -> Pen:
    return Pen(svg.RED if is_high(contour) else svg.AMBER, 1.2)


def _draw_legend(drawing: Drawing, scene: Scene) -> None:
    left = CLOSE_UP.left
    for row, (pen, text) in enumerate(_legend(scene)):
        y = 9 + 17 * row
        if pen is SECTOR:
            wedge = _sector(CellData(azimuth_deg=90, beamwidth_deg=45))
            drawing.lines([wedge + np.array([left, y])], pen, closed=True)
        elif pen.fill == "none":
            drawing.lines([[(left, y), (left + 20, y)]], pen)
        else:
            drawing.dots([(left + 10, y)], PEAK_RADIUS, pen)
        drawing.text(left + 27, y + 3.5, text)


def _legend(scene: Scene) -> Iterator[tuple[Pen, str]]:
    yield SECTOR, _("Site and sector")
    yield BORDER, _("Border")
    if scene.inner_lines_km:
        yield INNER, _("%(km)s km line") % {"km": _distances(scene)}
    yield BORDER_PEAK, _("Worst point")
    for contour in scene.contours:
        yield _pen_of(contour), contour_label(contour)
