"""Takes a header apart into the quantity that it names and its unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from coordination.formats.sheets.header_names import (
    QUALIFIERS,
    QUANTITIES_PERHAPS_NAMED,
    QUANTITY_NAMED,
)
from coordination.formats.sheets.meanings import UNIT_SPELLINGS, Meaning, meanings_of
from coordination.formats.values import fold

_ITEM_LETTER = re.compile(r"^\(?[a-m]\)\s*")
_NOISE = re.compile(r"wgs[-_ ]*84|\b(?:dms|dd|decimal|yyyy-mm-dd)\b|\bin(?= (?:d|m|k|w))", re.I)
_QUALIFIERS = tuple(sorted(frozenset().union(*QUALIFIERS.values())))
_MOST_QUALIFIERS = 3


class Named(NamedTuple):
    quantities: tuple[str, ...]
    unit: str = ""

    def meanings(self) -> list[Meaning]:
        """All that fit, the cell's own unit first."""
        return [
            meaning
            for meaning in meanings_of(*self.quantities)
            if self.unit in ("", meaning.unit or _implied_unit(meaning))
        ]


@lru_cache(maxsize=4096)
def named_by(header: str) -> Named | None:
    """Also reads a header that says the same in two languages, such as "Platums / Latitude"."""
    if whole := _named_once(header):
        return whole
    parts = [_named_once(part) for part in re.split(r"[/\n]", header)]
    known = [part for part in parts if part]
    units = {part.unit for part in known} - {""}
    if len(known) == len(parts) and len({part.quantities for part in known}) == 1 >= len(units):
        return Named(known[0].quantities, units.pop() if units else "")
    return None


def unit_in(header: str) -> str:
    """The unit that a known header gives, or ""."""
    named = named_by(header[:200])
    return named.unit if named else ""


def _named_once(header: str) -> Named | None:
    name = fold(_NOISE.sub("", _ITEM_LETTER.sub("", header)))
    for stem, unit, qualifiers in _readings(name):
        quantities = QUANTITY_NAMED.get(stem) or QUANTITIES_PERHAPS_NAMED.get(stem) or ""
        named = Named(tuple(quantities.split()), unit)
        is_qualified = all(qualifiers <= QUALIFIERS.get(each, set()) for each in named.quantities)
        if quantities and is_qualified and named.meanings():
            return named
    return None


def _readings(name: str) -> Iterator[tuple[str, str, frozenset[str]]]:
    """Each way to peel a unit and words such as "DL" off the name, the plainest first."""
    layer = [(name, "", frozenset[str]())]
    for _depth in range(_MOST_QUALIFIERS + 1):
        layer += [
            (stem.removesuffix(ending), unit, peeled)
            for stem, given, peeled in layer
            for ending, unit in UNIT_SPELLINGS.items()
            if not given and stem.endswith(ending)
        ]
        yield from layer
        layer = [
            (rest, unit, peeled | {word})
            for stem, unit, peeled in layer
            if stem.startswith(_QUALIFIERS) or stem.endswith(_QUALIFIERS)
            for word in _QUALIFIERS
            for rest in (stem.removeprefix(word), stem.removesuffix(word))
            if rest != stem
        ]


def _implied_unit(meaning: Meaning) -> str:
    if meaning.key in ("latitude", "longitude", "position", "position_east_first"):
        return "deg"
    if meaning.key == "band":
        return "MHz"
    return "m" if meaning.key.endswith(("_northing", "_easting")) else ""
