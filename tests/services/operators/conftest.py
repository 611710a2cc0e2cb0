import pytest

from tests.services.operators.support import TODAY, right_of


@pytest.fixture(autouse=True)
def _today(travel):
    travel(TODAY)


@pytest.fixture
def alfa_right(office):
    """Alfa Mobilais and Delta Mobiil each hold 2110–2130 MHz; this is Alfa's right."""
    right_of("Delta Mobiil", "EST")
    return right_of()
