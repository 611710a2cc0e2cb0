import pytest

from coordination.rules.cells import CellData
from coordination.rules.findings import Finding, finding_of
from coordination.rules.standing import position_of
from coordination.rules.verdict import Judgement, Verdict


@pytest.mark.parametrize(
    ("margin_db", "neighbour", "finding"),
    [
        (-0.001, "EST", Finding.OVER_LEVELS),
        (0, "EST", Finding.WITHIN_LEVELS),
        (None, "EST", Finding.NOT_COVERED),
        (None, "", Finding.OUT_OF_BAND),
    ],
)
def test_cells_that_are_not_covered_are_told_apart(margin_db, neighbour, finding):
    assert finding_of("not_covered", margin_db, neighbour) is finding


@pytest.mark.parametrize("verdict", sorted(set(Verdict) - {Verdict.NOT_COVERED}))
def test_any_other_verdict_is_its_own_finding(verdict):
    assert finding_of(verdict, -1, "EST").label == verdict.label


def test_no_code_is_forbidden_to_a_technology_whose_codes_are_not_shared_out():
    judgement = Judgement(Verdict.NOT_COVERED, code_allowed=False)
    assert position_of(CellData(technology="NR", pci=91), judgement, []).flags == ()


def test_a_cell_kept_to_preferential_codes_does_not_stand_as_free():
    position = position_of(CellData(), Judgement(Verdict.PREFERENTIAL_ONLY), [])
    assert position.standing.label == "No request needed"
