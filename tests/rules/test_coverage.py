import pytest

from coordination.data import bundled_arrangement
from coordination.rules.cells import CellData
from coordination.rules.coverage import arrangements_for, receive_side_fault, why_outside

IN_FORCE = [bundled_arrangement()]


def cell(frequency, bandwidth=5, country="LVA"):
    return CellData(country=country, frequency_mhz=frequency, bandwidth_mhz=bandwidth)


@pytest.mark.parametrize(("frequency", "bandwidth"), [(2112.5, 5), (2110.7, 1.4), (2169.3, 1.4)])
def test_a_block_may_touch_the_edge_of_the_band(frequency, bandwidth):
    assert arrangements_for(cell(frequency, bandwidth), IN_FORCE) == IN_FORCE


def test_a_block_that_sticks_out_is_not_covered():
    assert "2109.9–2114.9 MHz does not lie wholly within" in why_outside(cell(2112.4), IN_FORCE)


def test_a_third_country_is_not_covered():
    assert "covers LTU" in why_outside(cell(2140, country="LTU"), IN_FORCE)


def test_the_receive_side_is_a_slip_that_names_the_transmit_frequency():
    assert "2140 MHz" in receive_side_fault(cell(1950), IN_FORCE).cause
