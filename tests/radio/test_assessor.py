import math
import random
from dataclasses import replace

import pytest

from coordination.data import bundled_arrangement
from coordination.formats.geojson import revise_geography
from coordination.radio.assessor import Assessor, Surroundings
from coordination.radio.geography import bundled_geography
from coordination.radio.results import Assessment
from coordination.rules.arrangement import Party
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal
from coordination.rules.verdict import AgreedLevels, Verdict
from tests.radio.support import (
    VALKA,
    assess,
    assessor,
    cell,
    estonian_border_only,
    fields_of,
    sample_cells,
)
from tests.shared import EXAMPLES


def with_lithuania():
    real = bundled_arrangement()
    lithuania = Party(country="LTU", country_name="Lithuania", administration="Invented")
    changes = {"key": "ltu-lva", "parties": (real.party("LVA"), lithuania), "code_sets": ()}
    return [real, real.model_copy(update=changes)]


def test_a_result_does_not_depend_on_the_other_cells_or_their_order():
    cells = sample_cells("lva") + sample_cells("est")
    random.Random(1).shuffle(cells)
    together = assessor().assess(cells)
    assert [each.cell for [each] in together] == cells
    assert together[::3] == [[assess(each)] for each in cells[::3]]


def test_the_terms_of_each_worst_point_add_up_from_the_erp_to_its_field():
    for [found] in assessor().assess(sample_cells("lva")):
        for point in (found.prediction.border, found.prediction.inner):
            assert point.terms[0].db == found.cell.erp_dbw
            assert sum(term.db for term in point.terms) == pytest.approx(point.field_dbuv_m)


def test_a_result_names_its_edition_and_survives_json():
    found = assess(VALKA)
    assert found.prediction.method.startswith("ITU-R P.1546-6, 10 % of time")
    assert Assessment.from_json(found.to_json()) == found


@pytest.mark.parametrize("height_m", [3, 30])
def test_a_site_on_the_border_is_accepted_and_has_a_finite_field(height_m):
    longitude, latitude = bundled_geography().border("EST", "LVA").geoms[0].coords[2000]
    for country in ("EST", "LVA"):
        site = cell(country=country, latitude=latitude, longitude=longitude)
        site = replace(site, antenna_height_m=height_m)
        assert assessor().faults(site) == []
        assert 90 < fields_of(assess(site))[0] < math.inf


@pytest.mark.parametrize(
    ("outside", "reason"),
    [
        (CellData(country="LVA", frequency_mhz=806), "does not lie wholly within 2110–2170 MHz"),
        (cell(frequency_mhz=2112), "2107–2117 MHz"),
        (CellData(country="FIN"), "covers FIN"),
    ],
)
def test_out_of_band_or_country_is_not_covered_and_needs_no_other_data(outside, reason):
    found = assess(outside)
    assert assessor().faults(outside) == []
    assert (found.judgement.verdict, found.prediction) == (Verdict.NOT_COVERED, None)
    assert reason in found.reason


def test_nr_in_the_band_is_not_covered_but_has_its_figures():
    found = assess(cell(technology="NR"))
    assert found.judgement.verdict == Verdict.NOT_COVERED
    assert fields_of(found) == fields_of(assess(VALKA))
    assert "not NR" in found.reason


@pytest.mark.parametrize(
    ("column", "value"),
    [("erp_dbw", None), ("frequency_mhz", None), ("country", "")],
)
def test_a_lack_is_a_fault_unless_allowed_and_then_the_verdict_is_incomplete(column, value):
    lacking = cell(**{column: value})
    assert [fault.field for fault in assessor().faults(lacking)] == [column]
    assert assessor().faults(lacking, allow_incomplete=True) == []
    found = assess(lacking)
    assert (found.judgement.verdict, found.prediction) == (Verdict.INCOMPLETE, None)
    assert found.reason


def test_a_receive_frequency_is_a_fault_that_names_the_transmit_frequency():
    [fault] = assessor().faults(cell(frequency_mhz=1950), allow_incomplete=True)
    assert "2140 MHz" in fault.cause


@pytest.mark.parametrize(
    ("latitude", "longitude", "words"),
    [
        (57.7778, 26.0473, "lies in Estonia, 0 km from Valga, not in Latvia"),
        (26.0101, 57.7752, "Latitude and longitude seem to be swapped"),
        (57.7752, 2.60101, "2.60101° E lies outside Latvia"),
    ],
)
def test_a_site_outside_its_country_is_told_where_it_lies(latitude, longitude, words):
    [fault] = assessor().faults(cell(latitude=latitude, longitude=longitude))
    assert words in fault.cause


def test_an_operator_arrangement_changes_the_verdict():
    agreed = AgreedLevels("OA-1", border_dbuv_m=80, inner_dbuv_m=50)
    [[found]] = assessor().assess([VALKA], lambda _cell, _arrangement: [agreed])
    assert assess(VALKA).judgement.verdict == Verdict.COORDINATE
    assert (found.judgement.verdict, found.judgement.agreed) == ("operator_arrangement", agreed)


def test_an_effective_height_alone_serves_as_both_heights():
    found = assess(cell(antenna_height_m=None, effective_height_m=27))
    assert fields_of(found) == fields_of(assess(VALKA))
    assert any("effective height stands for it" in each for each in found.prediction.assumptions)


@pytest.mark.parametrize(
    "surroundings", [Surroundings("urban"), Surroundings(transmitter_clutter_m=30)]
)
def test_other_surroundings_lower_the_field_and_the_evidence_says_so(surroundings):
    found = assess(VALKA, surroundings=surroundings)
    assert fields_of(found)[1] < fields_of(assess(VALKA))[1] - 5
    assert any("office's setting" in each for each in found.prediction.assumptions)


def test_unknown_surroundings_are_refused():
    with pytest.raises(Refusal, match="rural, suburban"):
        Surroundings("forest")


def test_another_band_brings_its_own_inner_line():
    real = bundled_arrangement()
    levels = real.levels.model_copy(update={"inner_line_km": 9})
    changes = {"key": "800", "transmit_band_mhz": Band(791, 821), "levels": levels}
    both = Assessor([real, real.model_copy(update=changes)], bundled_geography())
    [found], [usual] = both.assess([cell(frequency_mhz=806), VALKA])
    inner = found.prediction.inner
    position = bundled_geography().position_on_border("EST", "LVA", inner.latitude, inner.longitude)
    assert (found.arrangement_key, usual.arrangement_key) == ("800", real.key)
    assert position.distance_m == pytest.approx(9000, abs=5)


def test_a_cell_is_judged_toward_each_neighbour():
    line = (EXAMPLES / "border-LTU-LVA.geojson").read_bytes(), "border.geojson"
    geography = revise_geography(bundled_geography(), ("LVA", "LTU"), line=line).geography
    near_lithuania = cell(
        latitude=56.39, longitude=24.19, azimuth_deg=180, erp_dbw=33, downtilt_deg=0
    )
    [found] = Assessor(with_lithuania(), geography).assess([near_lithuania])
    verdicts = {each.neighbour: each.judgement.verdict for each in found}
    assert verdicts["EST"] == Verdict.FREE
    assert verdicts["LTU"] != Verdict.FREE
    assert found[1].prediction.border.distance_km < 20


def test_a_neighbour_without_a_border_line_never_reads_as_free():
    [[_estonia, found]] = Assessor(with_lithuania(), estonian_border_only()).assess([VALKA])
    assert found.judgement.verdict == Verdict.INCOMPLETE
    assert found.reason == "No border line between Latvia and Lithuania is loaded."
