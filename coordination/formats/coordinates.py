"""Positions: degrees in their many spellings, and the two national grids."""

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from coordination.formats.values import Unreadable, Value, parse_number, parse_text, unreadable
from coordination.rules.text import gettext as _

if TYPE_CHECKING:
    from pyproj import Transformer

_NUMBER = r"\d+(?:[.,]\d+)?"
_LETTERED_DMS = re.compile(rf"(\d+) ?D ?(\d+) ?M(?: ?({_NUMBER}) ?S)?")
_DOTTED_DMS = re.compile(r"(\d{1,3})\.(\d\d)\.(\d\d(?:[.,]\d+)?)")
_PACKED_DMS = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)")
_PACKED_MINUTES = re.compile(r"(\d{2,3}) ?([NSEW]) ?(\d\d)(\d\d(?:[.,]\d+)?)")
_MARKS = re.compile(r"""DEG|[°º˚⁰*'’‘′´`"”“″:]|(?<=\d)-|(?<=\d)O(?= ?\d)""")
_PARTS = re.compile(rf"(?:\d+ ){{0,2}}{_NUMBER}")
_PAIR_SEPARATORS = (
    r"\s*[;/]\s*",
    r",\s+",
    r"(?i)(?<=[NSZ]),?\s*(?=\d.*[EWA]$)",
    r"(?i)(?<=[EWA]),?\s*(?=\d.*[NSZ]$)",
    r"(?i),?\s+(?=[NSEW] ?\d)",
    r"(?i)(?<=\d),(?=[NSEW])",
    ",",
    " ",
)
# Well-known text, as GIS programs save a point: the longitude comes first.
_POINT = re.compile(
    r"(?:SRID=4326;)?POINT ?Z? ?\( ?(\S+) ([^\s)]+)(?: [\d.-]+)? ?\)", re.IGNORECASE
)
_LONGEST = 60


def parse_latitude(value: Value) -> float:
    # Z is the Latvian for north, and A for east.
    return _parse_angle(value, positive="NZ", negative="S")


def parse_longitude(value: Value) -> float:
    return _parse_angle(value, positive="EA", negative="W")


def split_position(value: Value, *, east_first: bool = False) -> tuple[str, str]:
    """The latitude and longitude that share one cell. Hemisphere letters overrule the order."""
    text = parse_text(value)[: 2 * _LONGEST]
    if point := _POINT.fullmatch(text):
        return point[2], point[1]
    for separator in _PAIR_SEPARATORS:
        halves = re.split(separator, text.strip("()[]"))
        if len(halves) == 2 and not any(half.isdigit() for half in halves):
            one, other = halves
            if _has_letter(one, "EWA") or _has_letter(other, "NZ"):
                return other, one
            is_lettered = _has_letter(one, "NZ") or _has_letter(other, "EWA")
            return (other, one) if east_first and not is_lettered else (one, other)
    raise unreadable(_("%(value)s is not a latitude followed by a longitude."), value)


def _has_letter(half: str, letters: str) -> bool:
    return not set(half.upper().replace("DEG", "")).isdisjoint(letters)


def _parse_angle(value: Value, *, positive: str, negative: str) -> float:
    try:
        degrees = parse_number(value)
    except Unreadable:
        pass
    else:
        if abs(degrees) <= 360 and not str(value).startswith(("+00", "-00")):
            return degrees
    text = parse_text(value).upper().replace("−", "-")
    text = _PACKED_MINUTES.sub(r"\1 \3 \4\2", _LETTERED_DMS.sub(r"\1 \2 \3", text[:_LONGEST]))
    text = _MARKS.sub(" ", text)
    signs = re.findall(r"[^\d., ]", text)
    if signs and signs[0] in "NSEW" and signs[0] not in positive + negative:
        cause = _("%(value)s belongs to the other axis. Are latitude and longitude swapped?")
        raise unreadable(cause, value)
    parts = _parts_of(re.sub(r"[^\d.,]+", " ", text).strip())
    has_inner_sign = "-" in text.lstrip()[1:] or "+" in text.lstrip()[1:]
    if len(signs) > 1 or not parts or has_inner_sign or set(signs) - {*positive, *negative, *"+-"}:
        raise unreadable(_("%(value)s is not a position in degrees."), value)
    if any(part >= 60 for part in parts[1:]):
        raise unreadable(_("In %(value)s the minutes or seconds are 60 or more."), value)
    degrees = round(sum(part / 60**place for place, part in enumerate(parts)), 9)
    return -degrees if signs and signs[0] in f"-{negative}" else degrees


def _parts_of(text: str) -> list[float]:
    """Degrees, minutes and seconds, of which only the last given may have decimals."""
    if found := _DOTTED_DMS.fullmatch(text) or _PACKED_DMS.fullmatch(text):
        text = " ".join(found.groups())
    if not _PARTS.fullmatch(text):
        return []
    return [float(part.replace(",", ".")) for part in text.split()]


@dataclass(frozen=True)
class Grid:
    """A national grid, with bounds in metres a little wider than its country."""

    name: str
    epsg: int
    northings: tuple[float, float]
    eastings: tuple[float, float]

    def to_wgs84(self, northing: float, easting: float) -> tuple[float, float]:
        if not self._holds(northing, easting):
            cause = _("Northing %(north).0f and easting %(east).0f lie outside %(grid)s.")
            if self._holds(easting, northing):
                cause = _(
                    "Northing %(north).0f and easting %(east).0f seem to be swapped. "
                    "In %(grid)s, X is the northing."
                )
            raise Unreadable(cause % {"north": northing, "east": easting, "grid": self.name})
        longitude, latitude = _transformer(self.epsg).transform(easting, northing)
        return round(latitude, 8), round(longitude, 8)

    def _holds(self, northing: float, easting: float) -> bool:
        (south, north), (west, east) = self.northings, self.eastings
        return south <= northing <= north and west <= easting <= east


GRIDS = {
    "lks92": Grid("LKS-92", 3059, (150_000, 470_000), (250_000, 790_000)),
    "lest97": Grid("L-EST97", 3301, (6_350_000, 6_660_000), (330_000, 770_000)),
}


@cache
def _transformer(epsg: int) -> "Transformer":
    from pyproj import Transformer  # Slow to import, and most lists are in degrees.

    return Transformer.from_crs(epsg, 4326, always_xy=True)
