import pytest


@pytest.fixture(autouse=True)
def _today(travel, office):
    travel("2027-03-01")
