"""Whether two descriptions may be of one cell, or two names of one operator."""

import re
from math import cos, hypot, radians
from typing import Protocol

# One survey of a mast differs from another by far less, and two sites of one ID by far more.
SAME_SITE_M = 1000
# A T12 notice rounds each coordinate to a second of arc.
SAME_MAST_M = 50
METRES_A_DEGREE = 111_200

# Legal forms in Latvia, Estonia, Lithuania and English, folded.
_LEGAL_FORMS = {"sia", "as", "vas", "ou", "ab", "uab", "ltd", "llc", "plc", "jsc", "se"}


class Placed(Protocol):
    @property
    def latitude(self) -> float | None: ...
    @property
    def longitude(self) -> float | None: ...


class Antenna(Placed, Protocol):
    @property
    def frequency_mhz(self) -> float | None: ...
    @property
    def azimuth_deg(self) -> float | None: ...
    @property
    def technology(self) -> str: ...


def metres_apart(one: Placed, other: Placed) -> float | None:
    if one.latitude is None or other.latitude is None:
        return None
    if one.longitude is None or other.longitude is None:
        return None
    east = (one.longitude - other.longitude) * cos(radians(one.latitude))
    return hypot(one.latitude - other.latitude, east) * METRES_A_DEGREE


def may_share_a_site(one: Placed, other: Placed) -> bool:
    """True also where either gives no position."""
    return (metres_apart(one, other) or 0) <= SAME_SITE_M


def same_antenna(one: Antenna, other: Antenna) -> bool:
    """On one mast, on one carrier, facing one way."""
    metres = metres_apart(one, other)
    if metres is None or one.frequency_mhz is None or other.frequency_mhz is None:
        return False
    return (
        metres <= SAME_MAST_M
        and abs(one.frequency_mhz - other.frequency_mhz) < 0.001
        and degrees_apart(one, other) < 0.5
        and len({one.technology, other.technology} - {""}) <= 1
    )


def degrees_apart(one: Antenna, other: Antenna) -> float:
    """An omnidirectional antenna is as far as can be from any sector."""
    if one.azimuth_deg is None or other.azimuth_deg is None:
        return 0 if one.azimuth_deg == other.azimuth_deg else 180
    return abs((one.azimuth_deg - other.azimuth_deg + 180) % 360 - 180)


def trading_name(folded_name: str) -> str:
    """Without its legal form and punctuation: 'sia "alfa-mobilais"' gives 'alfamobilais'."""
    words = re.findall(r"[a-z0-9]+", re.sub(r"[./]", "", folded_name))
    return "".join(word for word in words if word not in _LEGAL_FORMS) or folded_name
