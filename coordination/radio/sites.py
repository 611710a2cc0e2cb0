"""Whether a site stands in the country that it is declared in."""

from coordination.radio.geography import PARTLY_MAPPED, Geography
from coordination.rules.cells import CellData
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _


def is_misplaced(cell: CellData, geography: Geography) -> bool:
    if cell.latitude is None or cell.longitude is None or cell.country not in geography.territories:
        return False
    if geography.lies_in(cell.country, cell.latitude, cell.longitude):
        return False
    # Beyond the mapped part of such a country, nothing tells that the site is not in it.
    off_the_map = geography.country_at(cell.latitude, cell.longitude) is None
    return not (off_the_map and cell.country in PARTLY_MAPPED)


def misplaced_site_fault(cell: CellData, geography: Geography) -> Fault | None:
    if not is_misplaced(cell, geography):
        return None
    latitude, longitude = cell.latitude, cell.longitude
    assert latitude is not None
    assert longitude is not None
    really_in = geography.country_at(latitude, longitude)
    if really_in:
        cause = _(
            "The site at %(position)s lies in %(other)s, %(km).0f km from %(town)s, "
            "not in %(country)s."
        )
    else:
        cause = _("The site at %(position)s lies outside %(country)s, %(km).0f km from %(town)s.")
    town, km = geography.nearest_town(latitude, longitude)
    cause %= {
        "position": _position(latitude, longitude),
        "country": geography.name_of(cell.country),
        "other": geography.name_of(really_in or ""),
        "town": town.name,
        "km": km,
    }
    if geography.lies_in(cell.country, latitude=longitude, longitude=latitude):
        cause += " " + _("Latitude and longitude seem to be swapped.")
    return Fault(cause, "latitude")


def _position(latitude: float, longitude: float) -> str:
    north, east = "N" if latitude >= 0 else "S", "E" if longitude >= 0 else "W"
    return f"{abs(latitude):.5f}° {north}, {abs(longitude):.5f}° {east}"
