import pytest

from coordination.rules.changes import Flag, as_agreed, departures, evident_rise_db
from tests.cells import sample


def test_a_change_of_power_alone_needs_no_prediction():
    assert evident_rise_db(sample(erp_dbw=21), sample(erp_dbw=19, site_name="Other")) == -2
    assert evident_rise_db(sample(), sample(azimuth_deg=41)) is None


@pytest.mark.parametrize(
    ("changes", "rise_db", "flags"),
    [
        ({"site_name": "Renamed"}, 0, []),
        ({"erp_dbw": 20}, -1, []),
        ({"erp_dbw": 21.001}, 0.001, []),
        ({"erp_dbw": 21.1}, 0.1, [Flag.FIELD_RAISED]),
        ({"frequency_mhz": 2125}, -0.01, [Flag.BLOCK_MOVED]),
        ({"bandwidth_mhz": 5}, 0, [Flag.BLOCK_MOVED]),
        ({"technology": "NR"}, 0, [Flag.TECHNOLOGY_CHANGED]),
        ({"azimuth_deg": 90}, None, [Flag.NOT_COMPARED]),
    ],
)
def test_only_a_change_that_goes_beyond_the_request_is_flagged(changes, rise_db, flags):
    assert departures(sample(), sample(**changes), rise_db) == flags


@pytest.mark.parametrize(
    ("erp_dbw", "rise_db", "flags"),
    [
        (21, 0, [Flag.ABOVE_AGREED_ERP]),
        (22, 1, [Flag.ABOVE_AGREED_ERP, Flag.FIELD_RAISED]),
        (18, -3, []),
        # The power is as agreed, but a higher mast gives back a decibel of the cut.
        (18, -2, [Flag.FIELD_RAISED]),
    ],
)
def test_a_lower_agreed_power_lowers_the_agreed_field(erp_dbw, rise_db, flags):
    assert departures(sample(erp_dbw=21), sample(erp_dbw=erp_dbw), rise_db, 18) == flags


@pytest.mark.parametrize(
    ("item", "requested", "now", "is_flagged"),
    [
        ("synchronised", True, False, True),
        ("synchronised", True, None, True),
        ("synchronised", False, True, False),
        ("aligned", False, True, True),
        ("aligned", True, None, True),
        ("aligned", None, True, False),
    ],
)
def test_a_request_binds_the_cell_to_what_it_declared(item, requested, now, is_flagged):
    flags = departures(sample(**{item: requested}), sample(**{item: now}), 0)
    assert flags == [Flag.DECLARATION_CHANGED] * is_flagged


def test_an_agreement_never_grants_more_power_than_was_requested():
    assert [as_agreed(sample(erp_dbw=21), most).erp_dbw for most in (None, 18, 25)] == [21, 18, 21]
