from datetime import date, datetime

import pytest
from pyproj import Geod

from coordination.formats.coordinates import GRIDS, parse_latitude, parse_longitude, split_position
from coordination.formats.dates import parse_date
from coordination.formats.values import Unreadable, parse_number, parse_text


@pytest.mark.parametrize(
    "text",
    ["2112.5", "2112,5", "2 112,5", "2\u00a0112.5", "2,112.5", "2.112,5", "2,1125E+03", "+2112.5"],
)
def test_numbers_are_read_in_any_locale(text):
    assert parse_number(text) == 2112.5


def test_a_typographic_minus_is_a_minus():
    assert parse_number("−3,5") == parse_number("–3.5") == -3.5


@pytest.mark.parametrize(
    "value", ["high", "nan", "inf", "1e999", "1_0", "1,2,3", "4 5", "3-5", "5%", date(2027, 5, 1)]
)
def test_what_is_not_one_finite_number_is_unreadable(value):
    with pytest.raises(Unreadable):
        parse_number(value)


def test_a_number_may_carry_only_the_expected_unit():
    assert parse_number("3 m", unit="m") == 3
    with pytest.raises(Unreadable, match="“3 ft” is not a number"):
        parse_number("3 ft", unit="m")


def test_text_is_made_one_composed_line():
    assert parse_text("Ru\u0304jiena\u200b \n tornis") == "Rūjiena tornis"
    assert parse_text(10234.0) == "10234"


@pytest.mark.parametrize(
    "text",
    [
        "57.775",
        "57,775°",
        "57.775N",
        "57°46'30\"",
        "57° 46′ 30,0″ N",
        "57º46’30’’",
        "N57 46 30",
        "57:46:30",
        "57-46-30",
        "57.46.30",
        "57d46m30s",
        "57N4630",
        "574630N",
        "+574630",
        "57°46.5'",
        "57°46'30\" Z",
    ],
)
def test_degrees_are_read_in_many_spellings(text):
    assert parse_latitude(text) == pytest.approx(57.775)


def test_south_and_west_are_negative_even_within_the_first_degree():
    assert parse_latitude("-000130") == parse_latitude("0°01'30\"S") == -0.025
    assert parse_longitude("0 30 W") == -0.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("57°61'00\"", "60 or more"),
        ("26°00'36\"E", "swapped"),
        ("57.5 30", "not a position"),
        ("-57 30 S", "not a position"),
        ("Valka", "not a position"),
    ],
)
def test_a_bad_latitude_says_why(text, cause):
    with pytest.raises(Unreadable, match=cause):
        parse_latitude(text)


@pytest.mark.parametrize(
    "text", ["57.5, 26.25", "57,5; 26,25", "57,5 26,25", "57.5,26.25", "57°30'N 26°15'E"]
)
def test_a_position_may_share_one_cell(text):
    latitude, longitude = split_position(text)
    assert (parse_latitude(latitude), parse_longitude(longitude)) == (57.5, 26.25)


def test_the_grids_agree_with_their_definitions():
    assert GRIDS["lest97"].to_wgs84(6_375_000, 500_000) == pytest.approx((57.51755393, 24))
    latitude, longitude = GRIDS["lks92"].to_wgs84(400_000, 500_000)
    from_equator_m = Geod(ellps="GRS80").inv(24, 0, longitude, latitude)[2]
    assert from_equator_m * 0.9996 - 6_000_000 == pytest.approx(400_000, abs=0.01)


@pytest.mark.parametrize(
    "value",
    [
        "2027-06-01",
        "2027-06-01T00:00:00Z",
        "2027/6/1",
        "20270601",
        "01.06.2027",
        "1.6.27",
        "01.06.2027. 0:00",
        "06/2027",
        "2027-06",
        "June 2027",
        "Jun-27",
        "1st June 2027",
        "June 1, 2027",
        "2027. gada 1. jūnijā",
        "1. juuni 2027. a",
        46539.0,
        datetime.fromisoformat("2027-06-01 08:30"),
    ],
)
def test_dates_are_read_in_three_languages(value):
    assert parse_date(value) == date(2027, 6, 1)


@pytest.mark.parametrize("text", ["01/06/2027", "31.02.2027", "2027", "1.6", "soon", "Q3 2027"])
def test_an_unclear_date_is_not_guessed(text):
    with pytest.raises(Unreadable):
        parse_date(text)
