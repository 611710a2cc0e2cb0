"""Putting an office's own border line and territories in place of those on file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from coordination.radio.geodesy import Plane, joined, length_km, line_parts
from coordination.radio.geography import Geography, Pair
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

LONGEST_BORDER_KM = 5000
# Two drawings of one border differ by less than this.
SAME_LINE_M = 200
# Less than this of a line or area is a difference of drawing, not worth a word.
SLIGHT_KM = 1.0
# How far from the border its countries' waters and lands matter most.
BELT_M = 6000


@dataclass(frozen=True, slots=True)
class Revision:
    geography: Geography
    warnings: tuple[Fault, ...]


def revise(
    geography: Geography,
    pair: Pair,
    line: shapely.MultiLineString | None,
    territories: Mapping[str, BaseGeometry],
    credit: str,
) -> Revision:
    """What a file leaves out at sea is kept, because a sea border lost is a field not judged."""
    warnings: list[Fault] = []
    old = geography.borders.get(pair)
    border = old if line is None else line
    if border is None:
        raise BadInput([Fault(_("These countries have no border line yet: load that too."))])
    if length_km(border) > LONGEST_BORDER_KM:
        cause = _("The line is longer than the limit of %(most)d km.")
        raise BadInput([Fault(cause % {"most": LONGEST_BORDER_KM})])
    if line is not None and old is not None:
        border = _with_sea_part(line, old, geography.sea, warnings)
    areas = dict(geography.territories)
    for country, area in territories.items():
        areas[country] = _with_waters(country, area, geography, warnings)
    credits = tuple(dict.fromkeys([*geography.credits, credit])) if credit else geography.credits
    borders = {**geography.borders, pair: border}
    revised = replace(geography, borders=borders, territories=areas, credits=credits)
    return Revision(revised, (*warnings, *_doubts_about_fit(revised, pair)))


def _with_sea_part(
    new: BaseGeometry, old: BaseGeometry, sea: BaseGeometry, warnings: list[Fault]
) -> shapely.MultiLineString:
    plane = Plane(old)
    left_out = line_parts(joined(old.difference(_near(new, SAME_LINE_M, plane))))
    land_only = length_km(new.intersection(sea)) < SLIGHT_KM
    kept = [
        each for each in left_out if land_only and each.intersection(sea).length > each.length / 2
    ]
    dropped = shapely.MultiLineString([each for each in left_out if each not in kept])
    if kept:
        cause = _("The file has no line at sea, so the present %(km).0f km of sea border are kept.")
        warnings.append(Fault(cause % {"km": sum(map(length_km, kept))}))
    if length_km(dropped) > SLIGHT_KM:
        cause = _(
            "%(km).0f km of the present border lie more than %(metres)d m from the new line, "
            "and will no longer be judged. Check that the file holds the whole border."
        )
        warnings.append(Fault(cause % {"km": length_km(dropped), "metres": SAME_LINE_M}))
    links = [link for each in kept for link in _links(each, new, plane)]
    return joined(shapely.MultiLineString([*line_parts(new), *kept, *links]))


def _links(kept: BaseGeometry, new: BaseGeometry, plane: Plane) -> Iterator[shapely.LineString]:
    """From the kept part back to where the new line ends, so that no gap opens at the shore."""
    for end in shapely.get_parts(kept.boundary):
        link = shapely.shortest_line(end, new.boundary or new)
        if plane.flatten(link).length < 2 * SAME_LINE_M:
            yield link


def _with_waters(
    country: str, new: BaseGeometry, geography: Geography, warnings: list[Fault]
) -> BaseGeometry:
    """An outline that stops at the coast, or at 12 miles, would cut the inner line short."""
    waters = geography.territories.get(country, shapely.Polygon()).intersection(geography.sea)
    if new.intersection(waters).area >= 0.95 * waters.area:
        return new
    cause = _("The file leaves out waters of %(country)s, so its present waters are kept.")
    warnings.append(Fault(cause % {"country": geography.name_of(country)}))
    # Two coastlines never agree; the old territory fills the strip between them.
    shore = _near(waters.simplify(0.001), 5 * SAME_LINE_M, Plane(waters))
    return new.union(geography.territories[country].intersection(shore))


def _doubts_about_fit(geography: Geography, pair: Pair) -> Iterator[Fault]:
    border = geography.borders[pair]
    plane = Plane(border)
    belt = _near(border.simplify(0.005), BELT_M, plane)
    for country in pair:
        name = geography.name_of(country)
        if country not in geography.territories:
            cause = _("No territory of %(country)s is on file: load that too.")
            raise BadInput([Fault(cause % {"country": name})])
        outline = geography.territories[country].boundary.intersection(belt)
        stray_km = length_km(border.difference(_near(outline, SAME_LINE_M, plane)))
        figures = {"km": stray_km, "metres": SAME_LINE_M, "country": name}
        if outline.is_empty:
            cause = _("The line does not run along the territory of %(country)s.")
            raise BadInput([Fault(cause % figures)])
        if stray_km > SLIGHT_KM:
            cause = _("%(km).0f km of the line lie over %(metres)d m from the edge of %(country)s.")
            yield Fault(cause % figures)
    if not geography.sea.envelope.covers(border):
        yield Fault(_("The line runs beyond the map of the sea; all water there counts as land."))


def _near(shape: BaseGeometry, metres: float, plane: Plane) -> BaseGeometry:
    return plane.restore(plane.flatten(shape).simplify(metres / 50).buffer(metres)).buffer(0)
