"""The other names that countries, technologies, polarisations, yes and no go by."""

import re

from coordination.formats.channels import CHANNELS as CHANNELS
from coordination.formats.channels import Channels as Channels
from coordination.formats.channels import parse_channel as parse_channel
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
# A name may repeat itself ("4G LTE"), and carry a duplex mode and a band ("LTE FDD B1", "L21").
_TECHNOLOGY_WORDS = {
    "GSM": ("2g|gsm|egsm|pgsm|dcs|geran|gprs|edge", "g|d(?=18)"),
    "UMTS": ("3g|umts|wcdma|utran?|hs[du]?pa", "u|w"),
    "LTE": ("4g|lte(?:advancedpro|advanced|apro|a)?|tdlte|eutran?", "l"),
    "NR": ("5g|nr|newradio|n?sa", "n(?=\\d)"),
}
_BAND = r"(?:(?:band|b|n)?\d{1,9}(?:[mg]hz)?|(?:band)?(?:i|iii|vii|viii)|[ft]dd|[cf]\d){0,3}"
_TECHNOLOGIES = {
    name: re.compile(rf"(?:[ft]dd)?(?:(?:{words}){{1,3}}(?:{letter})?|{letter}){_BAND}")
    for name, (words, letter) in _TECHNOLOGY_WORDS.items()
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
    if re.fullmatch(r"fdd\d{0,4}", folded):
        return "LTE"
    known = (name for name, spellings in _TECHNOLOGIES.items() if spellings.fullmatch(folded))
    return next(known, text.upper())


def parse_scrambling_code(value: Value) -> int:
    """The code group of a primary scrambling code."""
    code = parse_whole_number(value)
    if not 0 <= code <= 511:
        raise unreadable(_("%(value)s is not a scrambling code: those run from 0 to 511."), code)
    return code // 8
