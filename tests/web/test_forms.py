from datetime import date

import pytest
from django.core.exceptions import ValidationError

from coordination.web.forms import DayField


@pytest.mark.parametrize("typed", ["9999-12-31", "0027-03-01"])
def test_a_day_in_an_impossible_year_is_questioned(typed):
    with pytest.raises(ValidationError, match=f"Check the year of {typed}"):
        DayField().clean(typed)


def test_an_ordinary_or_empty_day_passes():
    assert DayField().clean("2027-03-01") == date(2027, 3, 1)
    assert DayField(required=False).clean("") is None
