import pytest


@pytest.fixture(autouse=True)
def _today(travel):
    travel("2027-03-10")
