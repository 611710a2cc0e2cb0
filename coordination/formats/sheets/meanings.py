"""Everything that a column of a cell list can mean, and how its values become a cell's."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from coordination.formats import terms
from coordination.formats.channels import CHANNELS, parse_channel
from coordination.formats.coordinates import GRIDS, parse_latitude, parse_longitude
from coordination.formats.dates import parse_date
from coordination.formats.emissions import emission_in, parse_emission
from coordination.formats.t12.values import parse_bandwidth
from coordination.formats.values import (
    Unreadable,
    Value,
    fold,
    parse_number,
    parse_text,
    parse_whole_number,
    split_unit,
    unreadable,
)
from coordination.rules.columns import label_of
from coordination.rules.text import gettext as _

IGNORE = "ignore"
DIPOLE_GAIN_DBI = 2.15

Units = Mapping[str, Callable[[float], float]]


@dataclass(frozen=True, slots=True)
class Meaning:
    """`key` is what an answer to a question names; `column` is the item that it fills."""

    key: str
    column: str
    parse: Callable[[Value], Any]
    quantity: str
    unit: str = ""
    may_reach_thousands: bool = False


def _decibels(watts: float) -> float:
    if watts <= 0:
        raise Unreadable(_("A power in watts must be more than 0."))
    return 10 * math.log10(watts)


def _lte_width_mhz(blocks: float) -> float:
    if blocks not in _LTE_MHZ_BY_BLOCKS:
        raise unreadable(_("No LTE carrier has %(value)s resource blocks."), blocks)
    return _LTE_MHZ_BY_BLOCKS[blocks]


def radiated_dbw(conducted_dbw: float, gain_dbi: float) -> float:
    """The e.r.p. of a power that is fed into an antenna."""
    return round(conducted_dbw + gain_dbi - DIPOLE_GAIN_DBI, 9)


_LTE_MHZ_BY_BLOCKS: dict[float, float] = {6: 1.4, 15: 3, 25: 5, 50: 10, 75: 15, 100: 20}
# As equipment makers' dumps spell a bandwidth: CELL_BW_N50 counts blocks, CELL_BW_10M megahertz.
_SPELT_BANDWIDTH = re.compile(r"(?:CELL_)?BW_?(?:N(\d{1,3})|(\d{1,3})M)")

# In each table the first unit is the cell's own.
_HERTZ: Units = {
    "MHz": float,
    "kHz": lambda khz: khz / 1e3,
    "GHz": lambda ghz: ghz * 1e3,
    "Hz": lambda hz: hz / 1e6,
}
_ERP: Units = {
    "dBW": float,
    "dBm": lambda dbm: dbm - 30,
    "W": _decibels,
    "kW": lambda kw: _decibels(kw) + 30,
}
_METRES: Units = {"m": float}
_DEGREES: Units = {"deg": float}
_TILT: Units = {"deg": float, "tenths": lambda tenths: tenths / 10}
# Read only where a header, a value or a person names them.
RARE_UNITS = ("tenths", "RB")

_MEASURES: dict[str, tuple[str, Units]] = {
    "frequency": ("frequency_mhz", _HERTZ),
    "bandwidth": ("bandwidth_mhz", {**_HERTZ, "RB": _lte_width_mhz}),
    "erp": ("erp_dbw", _ERP),
    "eirp": ("erp_dbw", _ERP),
    "conducted_power": ("conducted_power", _ERP),
    "feeder_loss": ("feeder_loss", {"dB": abs}),
    "antenna_height": ("antenna_height_m", _METRES),
    "effective_height": ("effective_height_m", _METRES),
    "azimuth": ("azimuth_deg", _DEGREES),
    "beamwidth": ("beamwidth_deg", _DEGREES),
    "vertical_beamwidth": ("vertical_beamwidth_deg", _DEGREES),
    "downtilt": ("downtilt_deg", _TILT),
    "mechanical_downtilt": ("mechanical_downtilt_deg", _TILT),
    "gain": ("gain_dbi", {"dBi": float, "dBd": lambda dbd: dbd + DIPOLE_GAIN_DBI}),
    "coverage_radius": ("coverage_radius_km", {"km": float, "m": lambda metres: metres / 1e3}),
}

# Folded, as they follow a number or end a header. "o" is what folding makes of "º".
UNIT_SPELLINGS = terms.by_folded_name(
    {
        **dict.fromkeys((*_HERTZ, *_ERP, "dBi", "dBd", "dB", "km"), ""),
        "W": "watt, watts",
        "m": "metres, meters, metri, meetrit, m agl",
        "deg": "degree, degrees, grādi, grādos, kraad, kraadi, kraadides, o",
        "tenths": "0.1 deg, 0.1 degree, 0.1 degrees, 1/10 deg, 1/10 degree, tenths of a degree",
        "RB": "RBs, PRB, PRBs, resource blocks",
    }
)
_OMNIDIRECTIONAL = frozenset({"omni", "nd", "omnidirectional"})

# One column that holds a different thing for each technology.
BY_TECHNOLOGY = {
    "channel": {"LTE": "earfcn", "UMTS": "uarfcn", "NR": "nr_arfcn", "GSM": "gsm_arfcn"},
    "pci_or_scrambling_code": {"LTE": "pci", "NR": "pci", "UMTS": "scrambling_code"},
    "pci_or_code_group": {"LTE": "pci", "NR": "pci", "UMTS": "code_group"},
}


def _parse_measure(value: Value, quantity: str, unit: str) -> float | None:
    """A unit in the cell itself overrides the column's."""
    if quantity == "azimuth" and isinstance(value, str) and value.lower() in _OMNIDIRECTIONAL:
        return None
    if quantity == "bandwidth" and isinstance(value, str) and (mhz := _spelt_bandwidth(value)):
        return mhz
    units = _MEASURES[quantity][1]
    number, given = split_unit(value)
    if given:
        unit = UNIT_SPELLINGS.get(fold(given), "")
        if unit not in units:
            cause = _("%(value)s is not a number in %(units)s.")
            raise unreadable(cause, value, units=", ".join(units))
    converted = units[unit](number) - (DIPOLE_GAIN_DBI if quantity == "eirp" else 0)
    return number if converted == number else round(converted, 9)


def _spelt_bandwidth(text: str) -> float | None:
    if emission := emission_in(text):
        return emission.bandwidth_mhz
    if re.fullmatch(r"\d{1,3}[KM]\d{0,2}", text):
        return parse_bandwidth(text)
    if found := _SPELT_BANDWIDTH.fullmatch(text):
        return float(_lte_width_mhz(float(found[1])) if found[1] else found[2])
    return None


def _meanings() -> Iterator[Meaning]:
    parsers: dict[str, Callable[[Value], Any]] = {
        **dict.fromkeys(("cell_id", "site_name", "operator", "antenna_pattern"), parse_text),
        "country": terms.parse_country,
        "latitude": parse_latitude,
        "longitude": parse_longitude,
        "technology": terms.parse_technology,
        "pci": parse_whole_number,
        "code_group": parse_whole_number,
        "polarisation": terms.parse_polarisation,
        "in_service": parse_date,
        "dss": terms.parse_sharing,
        "synchronised": terms.parse_yes_or_no,
        "aligned": terms.parse_yes_or_no,
    }
    for column, parse in parsers.items():
        yield Meaning(column, column, parse, column, may_reach_thousands=column == "pci")
    for quantity, (column, units) in _MEASURES.items():
        for unit in units:
            parse = partial(_parse_measure, quantity=quantity, unit=unit)
            is_large = unit in ("kHz", "Hz", "W") or (quantity, unit) in (
                ("frequency", "MHz"),
                ("coverage_radius", "m"),
            )
            yield Meaning(f"{quantity}_{unit.lower()}", column, parse, quantity, unit, is_large)
    for numbering in CHANNELS:
        key = numbering.lower().replace("-", "_")
        parse = partial(parse_channel, numbering=numbering)
        yield Meaning(key, "frequency_mhz", parse, key, may_reach_thousands=True)
    yield Meaning("scrambling_code", "code_group", terms.parse_scrambling_code, "scrambling_code")
    for key, day_first in (("in_service_day_first", True), ("in_service_month_first", False)):
        yield Meaning(key, "in_service", partial(parse_date, day_first=day_first), key)
    # These are taken apart, or put together, before they fill a cell's items.
    for key in ("position", "position_east_first", "band", "antenna_model", *BY_TECHNOLOGY):
        yield Meaning(key, key, parse_text, key)
    yield Meaning("emission", "emission", parse_emission, "emission")
    for key in (f"{grid}_{axis}" for grid in GRIDS for axis in ("northing", "easting")):
        yield Meaning(key, key, partial(parse_number, unit="m"), key, may_reach_thousands=True)


MEANINGS = {meaning.key: meaning for meaning in _meanings()}


def meanings_of(*quantities: str) -> list[Meaning]:
    """One for each unit, the cell's own first."""
    return [meaning for meaning in MEANINGS.values() if meaning.quantity in quantities]


def describe(meaning: Meaning) -> str:
    """The words under which a person picks the meaning."""
    label = _other_labels().get(meaning.quantity) or label_of(meaning.column)
    unit = {"deg": "°", "tenths": "0.1°"}.get(meaning.unit, meaning.unit)
    return f"{label} ({unit})" if unit else label


def _other_labels() -> dict[str, str]:
    labels = {
        "erp": _("Power as e.r.p."),
        "eirp": _("Power as e.i.r.p."),
        "conducted_power": _("Transmitter power, all ports together"),
        "feeder_loss": _("Feeder loss"),
        "band": _("Band"),
        "emission": _("Emission designator"),
        "antenna_model": _("Antenna model"),
        "position_east_first": _("Longitude and latitude together"),
        "gsm_arfcn": "GSM ARFCN",
        "earfcn": "EARFCN",
        "uarfcn": "UARFCN",
        "nr_arfcn": "NR-ARFCN",
        "channel": _("Channel number, by technology"),
        "scrambling_code": _("Primary scrambling code"),
        "pci_or_scrambling_code": _("PCI or scrambling code, by technology"),
        "pci_or_code_group": _("PCI or code group, by technology"),
        "position": _("Latitude and longitude together"),
        "in_service_day_first": _("Date of entry into service, day first"),
        "in_service_month_first": _("Date of entry into service, month first"),
    }
    for key, grid in GRIDS.items():
        labels[f"{key}_northing"] = _("%(grid)s northing (X)") % {"grid": grid.name}
        labels[f"{key}_easting"] = _("%(grid)s easting (Y)") % {"grid": grid.name}
    return labels
