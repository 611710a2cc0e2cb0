from datetime import date

import pytest

from coordination.data import bundled_arrangement
from coordination.rules.amendments import Change, changes_between, earliest_end
from tests.services.arrangements.support import revised


@pytest.mark.parametrize(
    ("notice", "end"),
    [
        ("2027-03-15", "2027-09-15"),
        ("2027-06-30", "2027-12-30"),
        ("2027-07-01", "2028-01-01"),
        ("2027-03-31", "2027-09-30"),
        ("2026-08-31", "2027-02-28"),
        ("2027-08-31", "2028-02-29"),
        ("2027-02-28", "2027-08-28"),
    ],
)
def test_six_months_are_calendar_months(notice, end):
    assert earliest_end(date.fromisoformat(notice), 6) == date.fromisoformat(end)


def test_a_comparison_names_each_changed_term_and_no_other():
    real = bundled_arrangement()
    new = revised(levels={"inner_line_km": 9}, code_sets=real.code_sets[:-1])
    assert changes_between(real, new) == [
        Change("Distance of the inner line", "6 km", "9 km"),
        Change("LTE set F", "420–503, EST", "—"),
    ]


@pytest.mark.parametrize("table", ["levels", "reception", "periods", "measurements", "clauses"])
def test_no_term_can_change_unseen(table):
    real = bundled_arrangement()
    for name, value in getattr(real, table):
        other = not value if isinstance(value, bool) else value + type(value)(1)
        assert len(changes_between(real, revised(**{table: {name: other}}))) == 1, name
