"""Arrangements whose lines are not the border and one behind it."""

from dataclasses import replace

import pytest
import shapely

from coordination.radio.advice import advise, tilted
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.radio.reach import doubts_about_reach
from coordination.radio.results import Assessment
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.rows import result_row
from tests.arrangements import IN_FDD, IN_TDD, rule, template
from tests.radio.support import cell


def row_under(limits):
    terms = template("fdd", rules=[rule(limits)])
    [[found]] = Assessor([terms], bundled_geography()).assess([cell(**IN_FDD)])
    assert Assessment.from_json(found.to_json()) == found
    return result_row(found, terms)


@pytest.mark.parametrize("kms", [(0,), (50,), (50, 6), (0, 6, 50)])
def test_a_line_has_its_field_whatever_other_lines_there_are(kms):
    alone = {km: row_under({km: 40})["lines"][0]["dbuv_m"] for km in sorted(kms)}
    row = row_under(dict.fromkeys(kms, 40))
    assert {each["km"]: each["dbuv_m"] for each in row["lines"]} == pytest.approx(alone, abs=0.05)
    assert [each["km"] for each in row["lines"]] == sorted(kms)
    named = [alone.get(0), next((db for km, db in alone.items() if km), None)]
    assert [row["border_dbuv_m"], row["inner_dbuv_m"]] == pytest.approx(named, abs=0.05)


def test_the_third_line_can_decide():
    row = row_under({0: 120, 6: 120, 50: -30})
    assert (row["verdict"], row["worst_line"]) == ("coordinate", "further")
    assert "on the 50 km line by" in row["reason"]


@pytest.mark.parametrize("synchronised", [True, None])
def test_advice_holds_under_the_rules_that_are_open_to_the_cell(synchronised):
    assessor = Assessor([template("tdd")], bundled_geography())

    def verdict_of(one):
        return assessor.assess([one])[0][0].judgement.verdict

    strong = cell(**IN_TDD, erp_dbw=25, downtilt_deg=0, synchronised=synchronised)
    advice = advise(assessor, assessor.assess([strong])[0][0])
    dbw = advice.erp_without_coordination_dbw
    assert verdict_of(replace(strong, erp_dbw=dbw)) is not Verdict.COORDINATE
    assert verdict_of(replace(strong, erp_dbw=dbw + 0.11)) is Verdict.COORDINATE
    assert verdict_of(replace(strong, erp_dbw=advice.erp_for_any_code_dbw)) is Verdict.FREE
    assert (advice.extra_downtilt_deg is not None) == bool(synchronised)
    if synchronised:
        assert verdict_of(tilted(strong, advice.extra_downtilt_deg)) is not Verdict.COORDINATE


@pytest.mark.parametrize("pair", [("LVA", "EST"), ("EST", "LVA"), ("LVA", "LTU"), ("LVA", "RUS")])
def test_the_bundled_map_reaches_the_50_km_line(pair):
    assert doubts_about_reach(bundled_geography(), *pair, (0, 50)) == ()


def test_a_line_beyond_the_map_is_doubted():
    bundled = bundled_geography()
    [doubt] = doubts_about_reach(bundled, "EST", "RUS", (50,))
    assert "beyond the map of the sea" in doubt
    south = bundled.territories["EST"].intersection(shapely.box(20, 57, 29, 58.3))
    own = replace(bundled, territories={**bundled.territories, "EST": south})
    [doubt] = doubts_about_reach(own, "LVA", "EST", (0, 6, 50))
    assert "of the 50 km line" in doubt
