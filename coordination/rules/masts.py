"""How the cells of a network belong together: by mast, by band, and by a shared carrier."""

import math
from collections import defaultdict

from coordination.rules.cells import CellData
from coordination.rules.mobile_bands import MOBILE_BANDS

# The sectors of one roof may each give their own corner of it.
SAME_SITE_M = 200
_METRES_PER_DEGREE = 111_200


def band_name(frequency_mhz: float | None) -> int | None:
    """Such as 2100 for 2140 MHz. A frequency in no usual band is named for itself."""
    if frequency_mhz is None:
        return None
    # Where 700 and 800 overlap, Europe transmits in 800.
    named = (band.names_mhz[0] for band in reversed(MOBILE_BANDS) if band.holds(frequency_mhz))
    return next(named, round(frequency_mhz))


class Masts:
    """Gives cells the key of their mast: one position, or one site name at nearly one position."""

    def __init__(self) -> None:
        self._by_name: dict[str, list[str]] = defaultdict(list)
        self._by_place: dict[str, str] = {}

    def add(self, site_name: str, key: str) -> None:
        if site_name and not key.startswith("@") and key not in self._by_name[site_name]:
            self._by_name[site_name].append(key)

    def key_of(self, cell: CellData) -> str:
        if cell.latitude is None or cell.longitude is None:
            return f"@{cell.site_name or cell.cell_id}"
        place = f"{cell.latitude:.5f},{cell.longitude:.5f}"
        near = (key for key in self._by_name[cell.site_name] if _metres(key, place) <= SAME_SITE_M)
        key = self._by_place.setdefault(place, next(near, place))
        self.add(cell.site_name, key)
        return key


def position_of(key: str) -> tuple[float, float]:
    """A mast's latitude and longitude. One without a position has a key that begins with "@"."""
    latitude, longitude = map(float, key.split(","))
    return latitude, longitude


def _metres(key: str, other: str) -> float:
    (north, east), (other_north, other_east) = position_of(key), position_of(other)
    across = (east - other_east) * math.cos(math.radians(north))
    return math.hypot(north - other_north, across) * _METRES_PER_DEGREE


def share_a_carrier(one: CellData, other: CellData) -> bool:
    """Whether two cells of one mast are LTE and NR on one carrier (DSS).

    A list need not say so: no other pair of an operator can overlap in one sector.
    """
    return (
        {one.technology, other.technology} == {"LTE", "NR"}
        and (True in (one.dss, other.dss) or False not in (one.dss, other.dss))
        and (one.operator, one.azimuth_deg) == (other.operator, other.azimuth_deg)
        and bool(one.block and other.block and one.block.overlaps(other.block))
    )
