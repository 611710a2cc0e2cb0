"""Values that no cell can have. Files, the typed form and the API share these checks."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from coordination.rules.cells import CellData
from coordination.rules.columns import POLARISATIONS, with_unit
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _


class Range(NamedTuple):
    least: float
    most: float
    least_allowed: bool = True


# Wide enough for any station, since a cell outside every arrangement is still read.
RANGES = {
    "latitude": Range(-90, 90),
    "longitude": Range(-180, 180),
    "frequency_mhz": Range(0, 300_000, least_allowed=False),
    "bandwidth_mhz": Range(0, 1000, least_allowed=False),
    "pci": Range(0, 1007),
    "code_group": Range(0, 63),
    "erp_dbw": Range(-60, 70),
    "antenna_height_m": Range(0, 1000, least_allowed=False),
    "effective_height_m": Range(-3000, 3000),
    "azimuth_deg": Range(0, 360),
    "beamwidth_deg": Range(1, 360),
    "vertical_beamwidth_deg": Range(0.5, 180),
    "downtilt_deg": Range(-90, 90),
    "mechanical_downtilt_deg": Range(-90, 90),
    "gain_dbi": Range(-30, 60),
    "coverage_radius_km": Range(0, 20_000),
}
LTE_PCIS = Range(0, 503)
SERVICE_YEARS = range(1900, 2200)

MOST_CHARACTERS = {
    "cell_id": 100,
    "site_name": 200,
    "operator": 200,
    "technology": 200,
    "antenna_pattern": 200,
}

# Also line separators, lone surrogates and the two non-characters that XML cannot hold.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_COUNTRY = re.compile("[A-Z]{3}")


def impossible_values(cell: CellData) -> list[Fault]:
    """At most one fault a column. A missing value is no fault here."""
    return [*_number_faults(cell), *_text_faults(cell), *_other_faults(cell)]


def text_problem(text: str, most_characters: int) -> str:
    """Why the text cannot be kept as one line of at most that length, or ""."""
    if len(text) > most_characters:
        return _("This has %(length)d characters; the most allowed is %(most)d.") % {
            "length": len(text),
            "most": most_characters,
        }
    if found := _CONTROL.search(text):
        return _("This holds a line break or control character (U+%(code)04X).") % {
            "code": ord(found[0])
        }
    return ""


def _number_faults(cell: CellData) -> Iterator[Fault]:
    for column, limits in RANGES.items():
        value = getattr(cell, column)
        if value is None:
            continue
        if column == "pci" and cell.technology == "LTE":
            limits = LTE_PCIS
        if not (limits.least < value <= limits.most) and not (
            limits.least_allowed and value == limits.least
        ):
            yield Fault(_out_of_range(column, value, limits), column)


def _out_of_range(column: str, value: float, limits: Range) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return _("This is not a finite number.")
    figures = {
        "value": f"{value:.10g}" if isinstance(value, float) else str(value),
        "least": f"{limits.least:g}",
        "most": with_unit(f"{limits.most:g}", column),
    }
    if limits is LTE_PCIS:
        return _("%(value)s is not an LTE PCI: those run from %(least)s to %(most)s.") % figures
    if limits.least_allowed:
        return _("%(value)s is outside the possible range, %(least)s to %(most)s.") % figures
    return _("%(value)s is not possible: give more than %(least)s and at most %(most)s.") % figures


def _text_faults(cell: CellData) -> Iterator[Fault]:
    for column, most in MOST_CHARACTERS.items():
        if problem := text_problem(getattr(cell, column), most):
            yield Fault(problem, column)


def _other_faults(cell: CellData) -> Iterator[Fault]:
    if cell.country and not _COUNTRY.fullmatch(cell.country):
        cause = _("%(value).40r is not a country. Give its three-letter code, such as LVA or EST.")
        yield Fault(cause % {"value": cell.country}, "country")
    if cell.polarisation and cell.polarisation not in POLARISATIONS:
        cause = _("%(value).40r is not a polarisation. Give one of %(choices)s.")
        figures = {"value": cell.polarisation, "choices": ", ".join(POLARISATIONS)}
        yield Fault(cause % figures, "polarisation")
    if cell.in_service and cell.in_service.year not in SERVICE_YEARS:
        cause = _("The year %(year)d cannot be right.")
        yield Fault(cause % {"year": cell.in_service.year}, "in_service")
