import pytest

from coordination.rules.changes import Flag
from coordination.rules.outcomes import Outcome, Ruling
from coordination.rules.standing import Attempt, Position, Standing, position_of
from coordination.rules.verdict import Judgement, Verdict
from tests.cells import sample

EXCEEDS = Judgement(Verdict.COORDINATE, code_allowed=True)


def position(erp_dbw, *newest_first, judgement=EXCEEDS):
    attempts = [
        Attempt(sample(erp_dbw=asked), Ruling(outcome), erp_dbw - asked)
        for outcome, asked in newest_first
    ]
    return position_of(sample(erp_dbw=erp_dbw), judgement, attempts)


@pytest.mark.parametrize("verdict", Verdict)
def test_without_a_request_only_a_cell_within_the_rules_is_free(verdict):
    free = (Verdict.FREE, Verdict.PREFERENTIAL_ONLY, Verdict.OPERATOR_ARRANGEMENT)
    found = position(21, judgement=Judgement(verdict))
    assert (found.standing is Standing.FREE) == (verdict in free)
    assert found.needs_request == (verdict is Verdict.COORDINATE)


def test_a_withdrawn_request_leaves_no_trace_in_the_standing():
    assert position(21, (Outcome.WITHDRAWN, 21)) == position(21)


def test_an_agreement_outlives_the_refusal_of_more_power():
    attempts = (Outcome.REFUSED, 25), (Outcome.TACIT, 21)
    assert position(25, *attempts) == Position(Standing.REFUSED, basis=0)
    assert position(21, *attempts) == Position(Standing.COORDINATED, basis=1)
    assert position(23, *attempts) == Position(Standing.COORDINATED, (Flag.FIELD_RAISED,), True, 1)


def test_a_refused_cell_that_is_changed_starts_afresh():
    assert position(20, (Outcome.REFUSED, 25)) == Position(Standing.NOT_REQUESTED, (), True)


def test_coordination_does_not_lift_the_code_rule():
    wrong_code = Judgement(Verdict.COORDINATE, code_allowed=False)
    found = position(21, (Outcome.AGREED, 21), judgement=wrong_code)
    assert found == Position(Standing.COORDINATED, (Flag.CODE_NOT_ALLOWED,), basis=0)


def test_a_refused_cell_that_is_synchronised_since_starts_afresh():
    refused = Attempt(sample(), Ruling(Outcome.REFUSED), 0)
    found = position_of(sample(synchronised=True), Judgement(Verdict.FREE), [refused])
    assert found == Position(Standing.FREE)
