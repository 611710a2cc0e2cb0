"""The map of all the sites of a request, for paper."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from coordination.documents.figures import svg
from coordination.documents.figures.map_view import MapView
from coordination.documents.figures.scene import Scene
from coordination.documents.figures.site_map import draw_ground, draw_towns
from coordination.documents.figures.svg import Box, Drawing, Pen

FRAME = Box(1, 1, 769, 499)
RADIUS = 3
MOST_NUMBERED = 60


class Site(NamedTuple):
    place: shapely.Point
    label: str
    is_over_a_level: bool


def overview_map(scene: Scene, sites: Sequence[Site]) -> SafeString:
    """`scene` gives the countries and lines. The first `sites` get their labels first."""
    title = _("Map of the sites, each in the colour of its worst verdict")
    drawing = Drawing(FRAME.right + 1, FRAME.bottom + 1, title)
    subjects = [*(site.place for site in sites), *(peak.place for peak in scene.peaks)]
    view = MapView(drawing, FRAME, subjects, padding=0.15)
    draw_ground(view, scene)
    places = [shapely.get_coordinates(view.placed(site.place))[0] for site in sites]
    for is_over, colour in ((False, svg.BLUE), (True, svg.RED)):
        dots = [at for at, x in zip(places, sites, strict=True) if x.is_over_a_level is is_over]
        drawing.dots(dots, RADIUS, Pen(svg.WHITE, 0.5, fill=colour))
    for place in places:
        view.reserve(place, RADIUS)
    draw_towns(view, scene)
    for place, site in zip(places[:MOST_NUMBERED], sites, strict=False):
        view.label(place, site.label, svg.INK, gap=RADIUS + 0.5)
    drawing.shape(FRAME.shape, Pen(svg.GREY, 0.7))
    return drawing.svg()
