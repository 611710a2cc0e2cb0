"""An office's own border line and territories, from GeoJSON as GIS programs save it."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from coordination.formats.decoding import decode
from coordination.formats.limits import MEGABYTE, check_size, unreadable_file
from coordination.radio.geodesy import joined
from coordination.radio.geography import PARTLY_MAPPED, Geography, Pair, pair_of
from coordination.radio.own_geography import Revision, revise
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

MOST_BYTES = 30 * MEGABYTE
LINE, AREA = 1, 2

# A file's content and its name.
Upload = tuple[bytes, str]


class Feature(NamedTuple):
    properties: dict[str, Any]
    geometry: BaseGeometry


def revise_geography(
    geography: Geography,
    countries: tuple[str, str],
    *,
    line: Upload | None = None,
    territories: Upload | None = None,
    credit: str = "",
) -> Revision:
    """The geography with this pair's line, territories or both replaced or added."""
    if line is None and territories is None:
        raise BadInput([Fault(_("Give a border line, territories, or both."))])
    pair = pair_of(*countries)
    known = [geography.territories[each] for each in pair if each in geography.territories]
    border, areas, sources = None, {}, []
    if territories is not None:
        file = _File(*territories, near=known)
        areas = _territories(file, pair, geography)
        known += areas.values()
        sources.append(file)
    if line is not None:
        file = _File(*line, near=known)
        border = _line(file)
        sources.append(file)
    credit = credit or "; ".join(dict.fromkeys(each.credit for each in sources if each.credit))
    try:
        revision = revise(geography, pair, border, areas, credit)
    except BadInput as error:
        raise BadInput(fault.at(sources[-1].name) for fault in error.faults) from None
    warnings = [warning for each in sources for warning in each.warnings]
    return Revision(revision.geography, (*warnings, *revision.warnings))


class _File:
    """Its features in WGS84. `near` is where they should lie, which reveals swapped axes."""

    def __init__(self, content: bytes, name: str, near: list[BaseGeometry]) -> None:
        self.name = name
        self.warnings: list[Fault] = []
        document = self._parse(content)
        credit = document.get("attribution")
        self.credit = credit[:200] if isinstance(credit, str) else ""
        features = list(self._features(document))
        placed = self._in_wgs84([each.geometry for each in features], self._crs(document), near)
        self.features = [
            each._replace(geometry=geometry)
            for each, geometry in zip(features, placed, strict=True)
        ]

    def of_dimension(self, dimension: int) -> list[Feature]:
        return [
            each for each in self.features if shapely.get_dimensions(each.geometry) == dimension
        ]

    def fault(self, cause: str, row: int | None = None) -> BadInput:
        return unreadable_file(self.name, cause, row)

    def _parse(self, content: bytes) -> dict[str, Any]:
        check_size(content, self.name, MOST_BYTES)
        not_geojson = _("This is not GeoJSON. Export the layer from your GIS in that format.")
        try:
            document = json.loads(decode(content, self.name).text)
        except json.JSONDecodeError as error:
            if not error.doc.lstrip().startswith("{"):
                raise self.fault(not_geojson) from None
            cause = _("The file is cut off or damaged at character %(column)d.")
            raise self.fault(cause % {"column": error.colno}, error.lineno) from None
        except (RecursionError, ValueError):
            raise self.fault(not_geojson) from None
        if not isinstance(document, dict) or not isinstance(document.get("type"), str):
            raise self.fault(not_geojson)
        if document["type"] == "Topology":
            raise self.fault(_("This is TopoJSON. Export the layer from your GIS as GeoJSON."))
        return document

    def _features(self, document: dict[str, Any]) -> Iterator[Feature]:
        items = document.get("features", [document])
        for number, item in enumerate(items if isinstance(items, list) else [], start=1):
            try:
                if (geometry := item.get("geometry", item)) is None:
                    continue
                with np.errstate(invalid="raise"):
                    whole = shapely.force_2d(shape(geometry))
                properties = dict(item.get("properties") or {})
            except (
                ArithmeticError,
                AttributeError,
                LookupError,
                ShapelyError,
                TypeError,
                ValueError,
            ):
                cause = _("Feature %(number)d has no geometry that can be read.")
                raise self.fault(cause % {"number": number}) from None
            for part in shapely.get_parts(shapely.get_parts(whole)):
                if not part.is_empty:
                    yield Feature(properties, part)

    def _crs(self, document: dict[str, Any]) -> CRS:
        """The `crs` member left the standard in 2016, but GIS programs still write it."""
        if not (member := document.get("crs")):
            return CRS(4326)
        try:
            named = member if isinstance(member, str) else member["properties"]
            name = named if isinstance(named, str) else str(named.get("name") or named["code"])
            code = name.replace("/", ":").rpartition(":")[2]
            return CRS(4326) if code.upper() == "CRS84" else CRS.from_epsg(int(code))
        except (AttributeError, LookupError, ProjError, TypeError, ValueError):
            cause = _("The file's coordinate system is unknown. Export it in WGS84 (EPSG:4326).")
            raise self.fault(cause) from None

    def _in_wgs84(
        self, shapes: list[BaseGeometry], crs: CRS, near: list[BaseGeometry]
    ) -> list[BaseGeometry]:
        if not shapes:
            raise self.fault(_("The file holds no lines or areas."))
        try:
            to_wgs84 = Transformer.from_crs(crs, 4326, always_xy=True).transform
        except ProjError:
            raise self.fault(_("The file's coordinate system does not describe a map.")) from None
        as_given = shapely.transform(shapes, to_wgs84, interleaved=False)
        if _lies_near(as_given, near):
            return list(as_given)
        swapped = shapely.transform(shapes, lambda x, y: to_wgs84(y, x), interleaved=False)
        if near and _lies_near(swapped, near):
            cause = _("The file gives north before east, against the standard. It was read so.")
            self.warnings.append(Fault(cause, file=self.name))
            return list(swapped)
        if not _lies_near(as_given, []):
            raise self.fault(
                _(
                    "The coordinates are not degrees, and the file names no coordinate system "
                    "that fits them. Export it in WGS84 (EPSG:4326)."
                )
            )
        longitude, latitude = shapely.get_coordinates(as_given)[0]
        cause = _("The file begins at %(north).3f° N, %(east).3f° E, away from both countries.")
        raise self.fault(cause % {"north": latitude, "east": longitude})


def _lies_near(shapes: np.ndarray, areas: list[BaseGeometry]) -> bool:
    if not (np.abs(shapely.get_coordinates(shapes)) <= (180, 90)).all():
        return False
    extent = shapely.box(*shapely.total_bounds(shapes)).buffer(0.1)
    return not areas or any(area.envelope.intersects(extent) for area in areas)


def _line(file: _File) -> shapely.MultiLineString:
    line = joined(shapely.MultiLineString([each.geometry for each in file.of_dimension(LINE)]))
    if line.is_empty:
        raise file.fault(_("The file holds no line. Areas are loaded as territories."))
    return line


def _territories(file: _File, pair: Pair, geography: Geography) -> dict[str, BaseGeometry]:
    parts = defaultdict(list)
    for feature in file.of_dimension(AREA):
        area = shapely.make_valid(feature.geometry, method="structure", keep_collapsed=False)
        if not area.is_empty:
            parts[_country_of(feature.properties, area, pair, geography)].append(area)
    found = {country: shapely.union_all(parts[country]) for country in pair if country in parts}
    if not found:
        cause = _(
            "The file holds no area of %(one)s or %(other)s. "
            "Give each area a property “iso3” with its country's code."
        )
        raise file.fault(cause % {"one": pair[0], "other": pair[1]})
    for country, area in found.items():
        old = None if country in PARTLY_MAPPED else geography.territories.get(country)
        if old is not None and area.intersection(old).area < old.difference(geography.sea).area / 2:
            cause = _("The areas given for %(country)s cover less than half of it.")
            raise file.fault(cause % {"country": geography.name_of(country)})
    if None in parts:
        cause = _("Areas that belong to neither country were left out: %(count)d.")
        file.warnings.append(Fault(cause % {"count": len(parts[None])}, file=file.name))
    return found


def _country_of(
    properties: dict[str, Any], area: BaseGeometry, pair: Pair, geography: Geography
) -> str | None:
    """By a property that gives the country's code or name, else by where the area lies."""
    words = {str(value).strip().casefold() for value in properties.values()}
    for country in pair:
        if words & {country.casefold(), geography.name_of(country).casefold()}:
            return country
    inside = area.representative_point()
    lies_in = geography.country_at(inside.y, inside.x)
    return lies_in if lies_in in pair else None
