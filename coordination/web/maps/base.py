"""What lies under every map: sea, border, inner lines and towns, from our own geography."""

from collections.abc import Iterator
from functools import lru_cache

import shapely
from django.conf import settings
from django.http import HttpRequest, JsonResponse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page

from coordination.models.office import Office
from coordination.radio.assessor import Assessor
from coordination.radio.geography import PARTLY_MAPPED, Geography
from coordination.rules.faults import Refusal
from coordination.services.assessments import current_assessor
from coordination.web.maps.features import Feature, geojson, shape
from coordination.web.pages import Route

# Tolerances in degrees: about 2 m for the lines that are judged, 20 and 100 m for the rest.
FINE, MEDIUM, COARSE = 0.00002, 0.0002, 0.001
WORLD = shapely.box(-180, -85, 180, 85)

# Two countries, and how far their inner lines lie from the border in km.
InnerLines = frozenset[tuple[str, str, float]]


@method_decorator([gzip_page, conditional_page], name="dispatch")
class BaseMap(Route):
    def assessor(self) -> Assessor:
        return current_assessor()

    def get(self, request: HttpRequest, **_kwargs: int) -> JsonResponse:
        assessor = self.assessor()
        geography = assessor.setting.geography
        lines = frozenset(
            (*each.countries, km) for each in assessor.arrangements for km in each.inner_lines_km
        )
        distances = ", ".join(f"{km:g}" for km in sorted({km for *_pair, km in lines}))
        parties = {country for each in assessor.arrangements for country in each.countries}
        abroad = tuple(sorted((parties & set(geography.territories)) - {Office.current().country}))
        legend = {"abroad": ", ".join(map(geography.name_of, abroad))} if abroad else {}
        legend["border"] = _("Border")
        if distances:
            legend["inner"] = _("%(km)s km line") % {"km": distances}
        return geojson(
            _features(geography, lines, abroad),
            legend=legend,
            credits=list(filter(None, [*geography.credits, settings.TILE_CREDIT])),
            tiles=settings.TILE_URL,
        )


@lru_cache(maxsize=4)
def _features(geography: Geography, lines: InnerLines, abroad: tuple[str, ...]) -> list[Feature]:
    borders = shapely.union_all(list(geography.borders.values()))
    whole = [area for code, area in geography.territories.items() if code not in PARTLY_MAPPED]
    frontiers = shapely.union_all([area.simplify(COARSE).boundary for area in whole])
    return [
        *(shape(geography.territories[each].simplify(MEDIUM), kind="abroad") for each in abroad),
        shape(geography.sea, kind="sea"),
        # Where the map of the sea ends, open water must not look like land.
        shape(WORLD.difference(geography.sea.envelope), kind="unmapped"),
        shape(frontiers.difference(borders.simplify(COARSE).buffer(5 * COARSE)), kind="frontier"),
        *_inner_lines(geography, lines),
        shape(borders.simplify(FINE), kind="border"),
        *(
            shape(shapely.Point(town.longitude, town.latitude), kind="town", label=town.name)
            for town in sorted(geography.towns, key=lambda town: -town.population)
        ),
    ]


def _inner_lines(geography: Geography, lines: InnerLines) -> Iterator[Feature]:
    for one, other, km in sorted(lines):
        for country, neighbour in ((one, other), (other, one)):
            try:
                inner = geography.inner_line(country, neighbour, km)
            except Refusal:
                # The arrangement may be on file before its border is.
                continue
            yield shape(inner.simplify(FINE), kind="inner")
