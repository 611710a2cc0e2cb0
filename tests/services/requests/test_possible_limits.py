"""Limits that no cell could be held to are refused, however they arrive."""

from datetime import date

import pytest

from coordination.formats.conditions import parse_conditions
from coordination.rules.conditions import Conditions
from coordination.rules.faults import BadInput, Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.requests.rulings import check_ruling
from tests.cells import sample
from tests.requests import under_way

UMTS = {"technology": "UMTS", "pci": None, "code_group": 12, "bandwidth_mhz": 5}


@pytest.fixture
def check_codes(office, travel):
    travel("2027-03-01")

    def check(cell, last):
        ruling = Ruling(Outcome.AGREED_WITH_CONDITIONS, conditions=Conditions(codes=((0, last),)))
        check_ruling(cell, ruling)

    return check


@pytest.mark.parametrize(("changes", "highest"), [(UMTS, 63), ({"technology": "LTE"}, 503)])
def test_allowed_codes_end_where_those_of_the_technology_do(check_codes, changes, highest):
    cell = under_way(sample(**changes)).cells.get()
    check_codes(cell, highest)
    with pytest.raises(Refusal, match=f"from 0 to {highest}"):
        check_codes(cell, highest + 1)


def test_a_gsm_cell_cannot_be_held_to_codes(check_codes):
    cell = under_way(sample(technology="GSM", pci=None, bandwidth_mhz=0.2)).cells.get()
    with pytest.raises(Refusal, match="has no code"):
        check_codes(cell, 7)


@pytest.mark.parametrize("day", ["9999-12-31", date(9999, 12, 31), "0027-03-31"])
def test_a_last_day_in_an_impossible_year_is_refused(day):
    with pytest.raises(BadInput) as caught:
        parse_conditions({"until": day})
    [fault] = caught.value.faults
    assert fault.field == "until"
    assert "Check the year" in fault.cause
