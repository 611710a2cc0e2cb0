from datetime import date

import pytest

from coordination.rules.conditions import Conditions
from tests.cells import sample

ALL = Conditions(6, (350, 20), 20, ((84, 90),), date(2028, 1, 31))


@pytest.mark.parametrize(
    ("conditions", "is_broken"),
    [
        (Conditions(min_downtilt_deg=4), False),
        (Conditions(min_downtilt_deg=4.5), True),
        (Conditions(azimuth_deg=(350, 40)), False),
        (Conditions(azimuth_deg=(41, 39)), True),
        (Conditions(azimuth_deg=(0, 360)), False),
        (Conditions(max_height_m=27), False),
        (Conditions(max_height_m=26.9), True),
        (Conditions(codes=((0, 56),)), False),
        (Conditions(codes=((0, 55), (57, 83))), True),
    ],
)
def test_a_cell_on_the_limit_keeps_a_condition(conditions, is_broken):
    assert bool(conditions.broken_by(sample())) is is_broken


def test_a_cell_without_an_azimuth_radiates_outside_any_range():
    assert Conditions(azimuth_deg=(10, 50)).broken_by(sample(azimuth_deg=None))


def test_the_least_change_keeps_every_condition_and_avoids_taken_codes():
    cell = ALL.applied_to(sample(), taken={84, 85, 86})

    assert (cell.total_downtilt_deg, cell.azimuth_deg, cell.antenna_height_m) == (6, 20, 20)
    assert 87 <= cell.pci <= 90
    assert not ALL.broken_by(cell)
    assert ALL.applied_to(cell) == cell


def test_an_agreement_holds_on_its_last_day():
    assert not ALL.has_ended(date(2028, 1, 31))
    assert ALL.has_ended(date(2028, 2, 1))


def test_conditions_are_stored_whole():
    assert Conditions.from_json(ALL.to_json()) == ALL
