import pytest


@pytest.fixture(autouse=True)
def _day_zero(travel, office):
    travel("2027-02-20")
