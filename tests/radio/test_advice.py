from dataclasses import replace

import pytest

from coordination.radio.advice import advise, tilted
from coordination.rules.verdict import Verdict
from tests.radio.support import VALKA, assess, assessor, cell, pattern, sample_cells

ASSESSOR = assessor(patterns={"panel": pattern()})


@pytest.fixture(scope="module")
def advised():
    cells = [*sample_cells("lva"), *sample_cells("est"), cell(antenna_pattern="panel")]
    pairs = [(found, advise(ASSESSOR, found)) for [found] in ASSESSOR.assess(cells)]
    assert all((advice is None) == (found.judgement.verdict == "free") for found, advice in pairs)
    return [(found, advice) for found, advice in pairs if advice]


def verdicts(cells):
    return [found.judgement.verdict for [found] in ASSESSOR.assess(cells)]


def at_power(advised, name, more_db):
    return verdicts(
        replace(found.cell, erp_dbw=getattr(advice, name) + more_db) for found, advice in advised
    )


def test_the_advised_power_needs_no_coordination_and_a_tenth_more_does(advised):
    assert Verdict.COORDINATE not in at_power(advised, "erp_without_coordination_dbw", 0)
    assert set(at_power(advised, "erp_without_coordination_dbw", 0.1)) == {Verdict.COORDINATE}


def test_the_advised_power_for_any_code_is_free_and_a_tenth_more_is_not(advised):
    assert set(at_power(advised, "erp_for_any_code_dbw", 0)) == {Verdict.FREE}
    assert Verdict.FREE not in at_power(advised, "erp_for_any_code_dbw", 0.1)


def suffices(found, extras):
    results = verdicts(tilted(found.cell, extra) for extra in extras)
    if found.judgement.verdict == Verdict.COORDINATE:
        return [each != Verdict.COORDINATE for each in results]
    return [each == Verdict.FREE for each in results]


def test_the_advised_downtilt_suffices_and_a_tenth_less_does_not(advised):
    helped = [(found, advice) for found, advice in advised if advice.extra_downtilt_deg]
    assert {advice.downtilt_column for _found, advice in helped} == {
        "downtilt_deg",
        "mechanical_downtilt_deg",
    }
    for found, advice in helped:
        extra = advice.extra_downtilt_deg
        assert suffices(found, [extra - 0.1, extra]) == [False, True], found.cell.cell_id


def test_where_no_downtilt_is_advised_none_suffices(advised):
    beyond_help = [found for found, advice in advised if advice.extra_downtilt_deg is None]
    assert beyond_help
    for found in beyond_help:
        assert not any(suffices(found, range(1, 16))), found.cell.cell_id


def test_each_advised_set_of_codes_ends_the_need_to_change_the_code(advised):
    recoded = [
        replace(found.cell, **{found.cell.code_column: code})
        for found, advice in advised
        if found.judgement.verdict == Verdict.CHANGE_CODE
        for codes in advice.preferential_sets
        for code in (codes.first, codes.last)
    ]
    assert set(verdicts(recoded)) == {Verdict.PREFERENTIAL_ONLY}


def test_the_note_says_where_the_tilt_rests_on_a_code_that_the_cell_lacks():
    ours, theirs = (advise(ASSESSOR, assess(replace(VALKA, pci=pci))) for pci in (84, 300))
    assert theirs.downtilt_note == f"{ours.downtilt_note} That is with a preferential code."


def test_the_note_says_what_tilt_achieves_or_why_it_cannot():
    assert "ends the need for coordination" in advise(ASSESSOR, assess(VALKA)).downtilt_note
    unknown = advise(ASSESSOR, assess(cell(vertical_beamwidth_deg=None)))
    assert "until a vertical beamwidth" in unknown.downtilt_note
