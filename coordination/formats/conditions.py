"""Reads and writes an agreement's conditions as people type them, in a form or in a sheet."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from coordination.formats.dates import parse_date
from coordination.formats.values import (
    Unreadable,
    Value,
    is_blank,
    parse_number,
    parse_text,
    unreadable,
)
from coordination.rules.codes import CodeRuns, codes_in, runs_of, spelt_runs
from coordination.rules.conditions import Conditions
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.rights import check_year
from coordination.rules.text import gettext as _

HIGHEST_CODE = 1007
_RANGE = re.compile(
    r"(\d{1,4}(?:[.,]\d+)?)°?(?:\s*(?:[-–—…]|\.{2,3}|to|līdz|kuni)\s*(\d{1,4}(?:[.,]\d+)?)°?)?"
)


def condition_labels() -> dict[str, str]:
    return {
        "min_downtilt_deg": _("Least downtilt (°)"),
        "azimuth_deg": _("Azimuth range (°)"),
        "max_height_m": _("Greatest height (m)"),
        "codes": _("Allowed codes"),
        "until": _("Agreed until"),
    }


def parse_conditions(typed: Mapping[str, Value]) -> Conditions:
    """`typed` goes by the names of `condition_labels`, and so does each fault's field."""
    items, faults = {}, []
    for name, parse in _PARSERS.items():
        if not is_blank(value := typed.get(name, "")):
            try:
                items[name] = parse(value)
            except (Unreadable, Refusal) as error:
                faults.append(Fault(str(error), name))
    if faults:
        raise BadInput(faults)
    return Conditions(**items)


def typed_conditions(conditions: Conditions) -> dict[str, str]:
    """As `parse_conditions` reads them back."""
    tilt, height, azimuth = (
        conditions.min_downtilt_deg,
        conditions.max_height_m,
        conditions.azimuth_deg,
    )
    return {
        "min_downtilt_deg": "" if tilt is None else f"{tilt:.10g}",
        "azimuth_deg": "–".join(f"{each:.10g}" for each in azimuth or ()),
        "max_height_m": "" if height is None else f"{height:.10g}",
        "codes": spelt_runs(conditions.codes or ()),
        "until": conditions.until.isoformat() if conditions.until else "",
    }


def _within(least: float, most: float, unit: str) -> Callable[[Value], float]:
    def parse(value: Value) -> float:
        number = parse_number(value, unit)
        if not least <= number <= most:
            cause = _("%(value)s lies outside %(least)g to %(most)g.")
            raise unreadable(cause, value, least=least, most=most)
        return number

    return parse


def _parse_azimuths(value: Value) -> tuple[float, float]:
    found = _RANGE.fullmatch(parse_text(value))
    first, last = (parse_number(found[1]), parse_number(found[2] or found[1])) if found else (0, 0)
    if not found or max(first, last) > 360:
        raise unreadable(_("%(value)s is no range of azimuths, such as 330–30."), value)
    return first, last


def _parse_codes(value: Value) -> CodeRuns:
    cause = _("%(value)s is no list of codes, such as 0–83, 90.")
    runs = []
    # A spreadsheet reads "0,84" as a fraction, which then matches no run.
    for part in re.split(r"[,;]", parse_text(value)[:2000]):
        found = _RANGE.fullmatch(part.strip())
        if not found or "." in found[1] + (found[2] or ""):
            raise unreadable(cause, value)
        runs.append((int(found[1]), int(found[2] or found[1])))
    if any(not first <= last <= HIGHEST_CODE for first, last in runs):
        raise unreadable(cause, value)
    return runs_of(codes_in(tuple(runs)))


def _parse_last_day(value: Value) -> date:
    day = parse_date(value)
    check_year(day, "until")
    return day


_PARSERS: dict[str, Callable[[Value], Any]] = {
    "min_downtilt_deg": _within(0, 45, "°"),
    "azimuth_deg": _parse_azimuths,
    "max_height_m": _within(1, 1000, "m"),
    "codes": _parse_codes,
    "until": _parse_last_day,
}
