import pytest

from coordination.data import bundled_arrangement
from coordination.radio.comparison import fields_at, greatest_rise_db
from coordination.radio.contours import limit_contours
from coordination.radio.traces import path_profile, sample_lines
from coordination.rules.faults import Refusal
from tests.radio.support import VALKA, assess, assessor, cell, fields_of

ARRANGEMENT = bundled_arrangement()


def test_the_samples_run_along_each_whole_line_and_peak_at_its_worst_point():
    found = assess(VALKA)
    border, inner = sample_lines(assessor(), found)
    peaks = [max(each.field_dbuv_m for each in samples) for samples in (border, inner)]
    assert tuple(peaks) == fields_of(found)
    assert (border[0].along_km, inner[0].along_km) == (0, 0)
    assert border[-1].along_km == pytest.approx(558, abs=0.1)
    assert border == sorted(border, key=lambda each: each.along_km)


def test_contours_are_closed_and_the_field_on_them_is_the_limit():
    found = assess(VALKA)
    high, low = limit_contours(assessor(), found)
    assert (high.limits, low.limits) == (("border",), ("inner", "all_codes"))
    assert high.level_dbuv_m == found.judgement.limits.border
    for contour in (high, low):
        [line] = contour.lines
        places = [(latitude, longitude) for longitude, latitude in line]
        fields = fields_at(assessor(), VALKA, ARRANGEMENT, places)
        assert line[0] == line[-1]
        assert fields == pytest.approx([contour.level_dbuv_m] * len(line), abs=0.3)


def test_a_profile_without_terrain_is_level_and_shows_the_sea():
    coastal = cell(latitude=57.7531, longitude=24.366, azimuth_deg=340)
    worst = assess(coastal).prediction.border
    profile = path_profile(assessor(), coastal, worst.latitude, worst.longitude)
    assert (profile.has_terrain, set(profile.ground_m)) == (False, {0})
    assert profile.distance_km[-1] == pytest.approx(worst.distance_km)
    share = sum(profile.at_sea) / len(profile.at_sea)
    assert share == pytest.approx(worst.sea_km / worst.distance_km, abs=0.01)


def test_the_field_at_the_worst_point_is_the_assessed_one():
    worst = assess(VALKA).prediction.inner
    places = [(worst.latitude, worst.longitude)]
    assert fields_at(assessor(), VALKA, ARRANGEMENT, places) == [worst.field_dbuv_m]


def test_an_incomplete_cell_has_no_field():
    with pytest.raises(Refusal, match="cannot be assessed"):
        fields_at(assessor(), cell(erp_dbw=None), ARRANGEMENT, [(57.8, 26)])


@pytest.mark.parametrize(("changes", "db"), [({"pci": 1}, 0), ({"erp_dbw": 19}, -2)])
def test_the_greatest_rise_follows_the_power(changes, db):
    assert greatest_rise_db(assessor(), VALKA, cell(**changes), ARRANGEMENT) == db


def test_a_turned_antenna_raises_the_field_somewhere_although_both_maxima_fall():
    turned = cell(azimuth_deg=250)
    old, new = fields_of(assess(VALKA)), fields_of(assess(turned))
    assert new[0] < old[0]
    assert new[1] < old[1]
    assert greatest_rise_db(assessor(), VALKA, turned, ARRANGEMENT) > 15
