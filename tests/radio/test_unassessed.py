import numpy as np
import pytest

from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel
from coordination.radio.geography import bundled_geography
from coordination.radio.lines import lines_at
from coordination.radio.unassessed import RECEPTION
from coordination.rules.verdict import Verdict
from tests.radio.support import VALKA, assess, assessor, cell
from tests.radio.test_assessor import with_lithuania

NEAR_RUSSIA = cell(latitude=56.386, longitude=28.12, azimuth_deg=90)
NEAR_LITHUANIA = cell(latitude=56.413, longitude=23.69, azimuth_deg=180)


def countries(assessment):
    return [border.country for border in assessment.unassessed]


def test_a_free_cell_names_the_other_borders_within_50_km_nearest_first():
    found = assess(NEAR_RUSSIA)
    assert (found.judgement.verdict, countries(found)) == (Verdict.FREE, ["RUS", "BLR"])
    for border in found.unassessed:
        foot = bundled_geography().position_on_border("LVA", border.country, 56.386, 28.12)
        assert border.distance_km == pytest.approx(foot.distance_m / 1000, abs=0.001)


@pytest.mark.parametrize("one", [NEAR_RUSSIA, NEAR_LITHUANIA])
def test_the_field_is_the_highest_anywhere_on_that_border(one):
    border, setting = assess(one).unassessed[0], assessor().setting
    line = lines_at(setting.geography, "LVA", border.country, (0,))
    everywhere = FieldModel([one], line.receivers, RECEPTION, setting).everywhere()
    assert border.dbuv_m == pytest.approx(np.max(everywhere), abs=0.1)


def test_a_border_is_unassessed_only_in_the_bands_that_no_arrangement_covers():
    assert countries(assess(VALKA)) == countries(assess(cell(technology="NR"))) == []
    assert countries(assess(cell(frequency_mhz=806))) == ["EST"]
    [found] = Assessor(with_lithuania(), bundled_geography()).assess([NEAR_LITHUANIA])
    assert [countries(each) for each in found] == [[], []]


@pytest.mark.parametrize("change", [{"erp_dbw": None}, {"frequency_mhz": 26_000}])
def test_a_cell_that_cannot_be_predicted_gets_the_distance_alone(change):
    [border] = assess(cell(**{"frequency_mhz": 806} | change)).unassessed
    assert (border.dbuv_m, border.note) == (None, "Not assessed toward Estonia, 0.7 km away.")


@pytest.mark.parametrize("place", [(None, None), (-57.7, -154), (90, 0), (56.95, 24.1)])
def test_a_cell_far_from_every_border_names_none(place):
    assert countries(assess(cell(latitude=place[0], longitude=place[1], frequency_mhz=806))) == []
