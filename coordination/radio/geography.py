"""Borders, territories, the sea and towns, as one value that evidence can name and keep."""

import hashlib
import json
import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats
from coordination.radio.geodesy import WGS84, Plane, Points, joined, line_parts
from coordination.rules.faults import Refusal
from coordination.rules.text import gettext as _

GEO_FOLDER = Path(__file__).parents[1] / "data" / "geo"
# A mast this near its country counts as inside: outlines and rounded positions differ as much.
TERRITORY_TOLERANCE_M = 50
BUNDLED_BORDERS = (("EST", "LVA"), ("LTU", "LVA"), ("LVA", "RUS"), ("BLR", "LVA"), ("EST", "RUS"))
# Of these countries, only the land within 60 km of Latvia and Estonia is bundled.
PARTLY_MAPPED = ("RUS", "BLR")

# Two countries in alphabetical order.
Pair = tuple[str, str]


def pair_of(one: str, other: str) -> Pair:
    return min(one, other), max(one, other)


@dataclass(frozen=True, slots=True)
class Town:
    name: str
    country: str
    latitude: float
    longitude: float
    population: int


@dataclass(frozen=True, slots=True)
class BorderPosition:
    """The nearest point of a border to some place. `along_m` counts from the line's first end."""

    along_m: float
    distance_m: float
    latitude: float
    longitude: float


@dataclass(frozen=True, eq=False, repr=False)
class Geography:
    """Shapes are in WGS84 longitude and latitude. Territories include their waters."""

    borders: Mapping[Pair, shapely.MultiLineString]
    territories: Mapping[str, BaseGeometry]
    country_names: Mapping[str, str]
    sea: BaseGeometry
    towns: tuple[Town, ...]
    credits: tuple[str, ...]

    def __post_init__(self) -> None:
        shapely.prepare([self.sea, *self.territories.values()])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Geography) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self._serialised()).hexdigest()

    def has_border(self, one: str, other: str) -> bool:
        return pair_of(one, other) in self.borders

    def neighbours_of(self, country: str) -> list[str]:
        """The countries with which it has a border line."""
        return [pair[1 - pair.index(country)] for pair in self.borders if country in pair]

    def border(self, one: str, other: str) -> shapely.MultiLineString:
        if not self.has_border(one, other):
            raise Refusal(
                _("No border line between %(one)s and %(other)s is loaded.")
                % {"one": self.name_of(one), "other": self.name_of(other)}
            )
        return self.borders[pair_of(one, other)]

    def inner_line(self, country: str, neighbour: str, km: float) -> shapely.MultiLineString:
        """The points in the neighbour's territory that lie `km` from the border."""
        return _inner_line(self, country, neighbour, km)

    def ground_beyond(self, country: str, neighbour: str, km: float) -> BaseGeometry:
        """The neighbour's territory that lies `km` or more from the border, without its sea."""
        return _ground_beyond(self, country, neighbour, km)

    def name_of(self, country: str) -> str:
        return self.country_names.get(country, country)

    def country_at(self, latitude: float, longitude: float) -> str | None:
        for country, territory in self.territories.items():
            if shapely.intersects_xy(territory, longitude, latitude):
                return country
        return None

    def lies_in(self, country: str, latitude: float, longitude: float) -> bool:
        territory = self.territories[country]
        if shapely.intersects_xy(territory, longitude, latitude):
            return True
        north_deg = TERRITORY_TOLERANCE_M / 111_320
        east_deg = north_deg / max(math.cos(math.radians(latitude)), 0.01)
        turns = (step * math.pi / 8 for step in range(16))
        return territory.intersects(
            shapely.Polygon(
                (longitude + east_deg * math.sin(turn), latitude + north_deg * math.cos(turn))
                for turn in turns
            )
        )

    def is_sea(self, latitude: float, longitude: float) -> bool:
        return bool(shapely.contains_xy(self.sea, longitude, latitude))

    def nearest_town(self, latitude: float, longitude: float) -> tuple[Town, float]:
        """With its distance in km."""
        count = len(self.towns)
        longitudes = [town.longitude for town in self.towns]
        latitudes = [town.latitude for town in self.towns]
        metres = WGS84.inv([longitude] * count, [latitude] * count, longitudes, latitudes)[2]
        return self.towns[metres.index(min(metres))], min(metres) / 1000

    def position_on_border(
        self, one: str, other: str, latitude: float, longitude: float
    ) -> BorderPosition:
        plane, border = _flat_border(self, pair_of(one, other))
        along_m = border.project(plane.flatten(shapely.Point(longitude, latitude)))
        foot = plane.restore(border.interpolate(along_m))
        distance_m = WGS84.inv(longitude, latitude, foot.x, foot.y)[2]
        return BorderPosition(along_m, distance_m, foot.y, foot.x)

    def km_to_border(self, one: str, other: str, places: Points, reach_km: float) -> Floats:
        """From each place. One far beyond `reach_km` is not measured, and gets infinity."""
        plane, border = _flat_border(self, pair_of(one, other))
        flat = plane.flatten(shapely.points(places.longitude, places.latitude))
        near = shapely.dwithin(border, flat, 1010 * reach_km)
        ways = plane.restore(shapely.shortest_line(border, flat[near]))
        km = np.full(len(places), np.inf)
        km[near] = WGS84.inv(*shapely.get_coordinates(ways).reshape(-1, 4).T)[2] / 1000
        return km

    def to_bytes(self) -> bytes:
        return zlib.compress(self._serialised())

    @staticmethod
    @lru_cache(maxsize=4)
    def from_bytes(stored: bytes) -> "Geography":
        parts = json.loads(zlib.decompress(stored))
        return Geography(
            borders={(one, other): shapely.from_wkb(wkb) for one, other, wkb in parts["borders"]},
            territories={key: shapely.from_wkb(wkb) for key, wkb in parts["territories"].items()},
            country_names=parts["country_names"],
            sea=shapely.from_wkb(parts["sea"]),
            towns=tuple(Town(*each) for each in parts["towns"]),
            credits=tuple(parts["credits"]),
        )

    def _serialised(self) -> bytes:
        def wkb(geometry: BaseGeometry) -> str:
            return shapely.to_wkb(geometry, byte_order=1).hex()

        parts = {
            "borders": sorted([*pair, wkb(line)] for pair, line in self.borders.items()),
            "territories": {country: wkb(area) for country, area in self.territories.items()},
            "country_names": dict(self.country_names),
            "sea": wkb(self.sea),
            "towns": [astuple(town) for town in self.towns],
            "credits": self.credits,
        }
        return json.dumps(parts, sort_keys=True).encode()


@lru_cache(maxsize=16)
def _flat_border(geography: Geography, pair: Pair) -> tuple[Plane, BaseGeometry]:
    border = geography.border(*pair)
    plane = Plane(border)
    flat = plane.flatten(border)
    shapely.prepare(flat)
    return plane, flat


@lru_cache(maxsize=16)
def _belt(geography: Geography, pair: Pair, km: float) -> BaseGeometry:
    """All that lies within `km` of the border."""
    plane, border = _flat_border(geography, pair)
    # Piece by piece, since the buffer of a whole winding line is slow and cuts corners.
    belts = shapely.buffer(list(_short_pieces(border)), km * 1000, quad_segs=64)
    return plane.restore(shapely.union_all(belts).segmentize(500))


@lru_cache(maxsize=16)
def _ground_beyond(geography: Geography, country: str, neighbour: str, km: float) -> BaseGeometry:
    if km:
        belt = _belt(geography, pair_of(country, neighbour), km)
        return geography.ground_beyond(country, neighbour, 0).difference(belt)
    return geography.territories[neighbour].difference(geography.sea)


@lru_cache(maxsize=16)
def _inner_line(
    geography: Geography, country: str, neighbour: str, km: float
) -> shapely.MultiLineString:
    outline = _belt(geography, pair_of(country, neighbour), km).boundary
    line = joined(outline.intersection(geography.territories.get(neighbour, shapely.Polygon())))
    if line.is_empty:
        raise Refusal(
            _("No point of the loaded territory of %(country)s lies %(km)g km from the border.")
            % {"country": geography.name_of(neighbour), "km": km}
        )
    return line


def _short_pieces(lines: BaseGeometry, corners: int = 50) -> Iterator[shapely.LineString]:
    for part in line_parts(lines):
        points = shapely.get_coordinates(part)
        for start in range(0, len(points) - 1, corners):
            yield shapely.LineString(points[start : start + corners + 1])


def _shape(geometry: dict[str, Any]) -> BaseGeometry:
    """Shapely takes a long line many times faster as an array than point by point."""
    coordinates = geometry["coordinates"]
    if geometry["type"] == "LineString":
        return shapely.linestrings(coordinates)
    if geometry["type"] == "Polygon":
        shell, *holes = map(np.array, coordinates)
        return shapely.Polygon(shell, holes)
    return shape(geometry)


@cache
def bundled_geography() -> Geography:
    credits: dict[str, None] = {}

    def features(name: str) -> list[tuple[dict[str, Any], BaseGeometry]]:
        document = json.loads((GEO_FOLDER / f"{name}.geojson").read_bytes())
        credits[document["attribution"]] = None
        return [(each["properties"], _shape(each["geometry"])) for each in document["features"]]

    borders = {
        (one, other): joined(
            shapely.MultiLineString([line for _about, line in features(f"border-{one}-{other}")])
        )
        for one, other in BUNDLED_BORDERS
    }
    countries = features("territories") + features("territories-east")
    territories = {about["iso3"]: area for about, area in countries}
    # Near Ruhnu the Latvian side of the line lies beyond Latvia's 12 nautical miles.
    [(_about, pocket)] = features("gulf-pocket")
    territories["LVA"] = territories["LVA"].union(pocket)
    [(_about, sea)] = features("sea")
    towns = tuple(
        Town(about["name"], about["iso3"], point.y, point.x, about["population"])
        for about, point in features("places")
    )
    names = {about["iso3"]: about["name"] for about, _area in countries}
    return Geography(borders, territories, names, sea, towns, tuple(credits))


@lru_cache(maxsize=4)
def with_bundled_borders(own: Geography) -> Geography:
    """An office's own geography, with the borders and countries bundled since it was made."""
    bundled = bundled_geography()
    if own.borders.keys() >= bundled.borders.keys():
        return own
    return replace(
        own,
        borders={**bundled.borders, **own.borders},
        territories={**bundled.territories, **own.territories},
        country_names={**bundled.country_names, **own.country_names},
    )
