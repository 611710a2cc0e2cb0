"""Invented arrangements and revisions. Only the 2019 one is real."""

from datetime import date

from coordination.data import bundled_arrangement
from coordination.models.office import Office
from coordination.rules.amendments import Measure
from coordination.rules.arrangement import Arrangement
from coordination.services.amendments import proposals

KEY = "est-lva-2100"

BAND_800 = b"""
key = "invented-800"
short_title = "Invented, 800 MHz"
title = "An invented arrangement for the 800 MHz band"
signed_on = 2024-01-15
transmit_band_mhz = [791, 821]
receive_band_mhz = [832, 862]
technologies = ["LTE", "NR"]
parties = [
    { country = "LVA", country_name = "Latvia", administration = "The Latvian office" },
    { country = "EST", country_name = "Estonia", administration = "The Estonian office" },
]
code_sets = [
    { technology = "NR", name = "A", first = 0, last = 503, country = "EST" },
    { technology = "NR", name = "B", first = 504, last = 1007, country = "LVA" },
]
reception = { height_m = 3, time_percent = 10, location_percent = 50 }
periods = { reply_days = 30, reminder_days = 30 }

[levels]
border_dbuv_m = 59
inner_dbuv_m = 41
all_codes_dbuv_m = 41
inner_line_km = 9
reference_bandwidth_mhz = 5
"""


def revised(**changes):
    """The 2019 terms with changes; a dict changes keys within its table."""
    terms = bundled_arrangement().model_dump()
    for name, value in changes.items():
        terms[name] = terms[name] | value if isinstance(value, dict) else value
    return Arrangement.model_validate(terms)


def with_lithuania():
    lithuania = {"country": "LTU", "country_name": "Lithuania", "administration": "Their office"}
    return revised(
        key="invented-ltu",
        short_title="Invented, with Lithuania",
        parties=[bundled_arrangement().party("LVA"), lithuania],
        levels={"border_dbuv_m": 55},
        code_sets=[],
    )


def proposed(day, *, by, measure=None, is_ours=True, **changes):
    """A revision, unless another measure is named."""
    return proposals.propose(
        KEY,
        measure or Measure.REVISION,
        date.fromisoformat(day),
        terms=None if measure else revised(**changes),
        is_ours=is_ours,
        by=by,
    )


def consent(amendment, *countries, by):
    for country in countries or ("LVA", "EST"):
        today = Office.current().today()
        proposals.answer(amendment, country=country, given=True, decided_on=today, by=by)
    return amendment
