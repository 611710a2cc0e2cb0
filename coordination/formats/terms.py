"""The other names that countries, technologies, polarisations and channels go by."""

import re
from typing import NamedTuple

from coordination.formats.values import Value, fold, parse_text, parse_whole_number, unreadable
from coordination.rules.text import gettext as _


def by_folded_name(names: dict[str, str]) -> dict[str, str]:
    """Turns {meaning: "name, other name"} into a table from each folded name to its meaning."""
    return {
        fold(name): meaning
        for meaning, others in names.items()
        for name in (meaning, *others.split(","))
        if name
    }


_COUNTRIES = by_folded_name(
    {
        "LVA": "LV, LAT, Latvia, Latvija, Läti, Republic of Latvia, Latvijas Republika",
        "EST": "EE, Estonia, Eesti, Igaunija, Republic of Estonia, Eesti Vabariik",
        "LTU": "LT, Lithuania, Lietuva, Leedu",
        "FIN": "FI, Finland, Somija, Soome, Suomi",
        "RUS": "RU, Russia, Russian Federation, Krievija, Venemaa",
        "BLR": "BY, Belarus, Baltkrievija, Valgevene",
        "SWE": "SE, S, Sweden, Zviedrija, Rootsi",
    }
)
_POLARISATIONS = by_folded_name(
    {
        "H": "horizontal, horizontāla, horizontālā, horisontaalne",
        "V": "vertical, vertikāla, vertikaalne",
        "SR": "slant right",
        "SL": "slant left",
        "CR": "circular right, RHCP",
        "CL": "circular left, LHCP",
        "D": "dual, duāla, duaalne",
        "M": "mixed, jaukta, sega",
    }
)
_ANSWERS = by_folded_name(
    {
        "yes": "y, true, 1, x, on, enabled, enable, active, activated, jā, jah",
        "no": "n, false, 0, off, disabled, disable, inactive, deactivated, none, non-DSS, no DSS, "
        "not used, not configured, not supported, nē, nav, ei",
    }
)
_CROSS_POLARISED = re.compile(r"(?:X|X-?POL|CROSS|(?:±|\+/?-) ?45°?)")
_TECHNOLOGIES = {
    "UMTS": re.compile(r"(?:3g|umts|wcdma|utran?|hspa)+(?:fdd)?(?:\d{3,4})?|u\d{3,4}"),
    "LTE": re.compile(r"(?:4g|fdd|lte|eutran?)+(?:a|advanced|fdd|tdd)?(?:\d{3,4})?|l\d{3,4}"),
    "NR": re.compile(r"(?:5g|nr)+(?:\d{3,4})?"),
}


class Channels(NamedTuple):
    first: int
    last: int
    first_mhz: float
    step_mhz: float


# Band 1's uplink is listed so that it is reported as the receive side (§1.2). The other bands
# let a whole network's list be read, and come out as not covered.
CHANNELS = {
    "EARFCN": (
        Channels(0, 599, 2110, 0.1),
        Channels(1200, 1949, 1805, 0.1),
        Channels(2750, 3449, 2620, 0.1),
        Channels(3450, 3799, 925, 0.1),
        Channels(6150, 6449, 791, 0.1),
        Channels(9210, 9659, 758, 0.1),
        Channels(9920, 10359, 1452, 0.1),
        Channels(18000, 18599, 1920, 0.1),
        Channels(37750, 38249, 2570, 0.1),
        Channels(38650, 39649, 2300, 0.1),
    ),
    "UARFCN": (
        Channels(2937, 3088, 927.4, 0.2),
        Channels(9612, 9888, 1922.4, 0.2),
        Channels(10562, 10838, 2112.4, 0.2),
    ),
    "NR-ARFCN": (Channels(80000, 599999, 400, 0.005), Channels(600000, 2016666, 3000, 0.015)),
}


def parse_country(value: Value) -> str:
    text = parse_text(value)
    return _COUNTRIES.get(fold(text), text.upper() if len(text) == 3 else text)


def parse_polarisation(value: Value) -> str:
    text = parse_text(value)
    return "D" if _CROSS_POLARISED.fullmatch(text.upper()) else _POLARISATIONS.get(fold(text), text)


def parse_yes_or_no(value: Value) -> bool:
    if answer := _ANSWERS.get(fold(parse_text(value))):
        return answer == "yes"
    raise unreadable(_("%(value)s is neither yes nor no."), value)


def spelt_answer(answer: bool | None) -> str:
    return "" if answer is None else "yes" if answer else "no"


def parse_sharing(value: Value) -> bool:
    """Whether a carrier is shared. For yes, some tools name the partner cell or the mode."""
    return _ANSWERS.get(fold(parse_text(value))) != "no"


def parse_technology(value: Value) -> str:
    text = parse_text(value)
    folded = fold(text[:40])
    known = (name for name, spellings in _TECHNOLOGIES.items() if spellings.fullmatch(folded))
    return next(known, text.upper())


def parse_channel(value: Value, numbering: str) -> float:
    """The centre frequency in MHz of a channel number."""
    number = parse_whole_number(value)
    for band in CHANNELS[numbering]:
        if band.first <= number <= band.last:
            return round(band.first_mhz + (number - band.first) * band.step_mhz, 3)
    cause = _("%(value)s is not a known %(numbering)s. Give the frequency in MHz.")
    raise unreadable(cause, number, numbering=numbering)


def parse_scrambling_code(value: Value) -> int:
    """The code group of a primary scrambling code."""
    code = parse_whole_number(value)
    if not 0 <= code <= 511:
        raise unreadable(_("%(value)s is not a scrambling code: those run from 0 to 511."), code)
    return code // 8
