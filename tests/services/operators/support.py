"""Invented operators with rights, and an arrangement between them."""

from datetime import date

from coordination.models.arrangements import ArrangementVersion
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator
from coordination.models.register import RegisteredCell
from coordination.rules.bands import Band
from coordination.services.assessments import assess
from coordination.services.operator_arrangements import acts, proposals
from coordination.services.operator_arrangements.turns import follow_validity
from coordination.services.operators import operator_for, rights
from coordination.services.register.entries import enter
from coordination.services.register.judging import judge_owed

TODAY = date(2027, 3, 1)
BAND = Band(2110, 2130)


def right_of(name="Alfa Mobilais", country="LVA", band=BAND, **terms):
    terms = {"first_day": date(2020, 1, 1)} | terms
    operator = operator_for(country, name, by=None)
    return rights.grant(operator, rights.Grant(transmit=band, **terms), by=None)


def proposal(**changes):
    alfa, delta = Operator.named("LVA", "Alfa Mobilais"), Operator.named("EST", "Delta Mobiil")
    terms = {
        "title": "Valka and Valga",
        "version": ArrangementVersion.objects.get(),
        "band": BAND,
        "participants": [(alfa, BAND), (delta, BAND)],
        "border_dbuv_m": 78,
        "inner_dbuv_m": 45,
        "first_day": date(2027, 1, 1),
    }
    return proposals.Proposal(**terms | changes)


def signed(by, **changes):
    arrangement = proposals.propose(proposal(**changes), by=by)
    proposals.attach_signed_text(arrangement, "signed.pdf", b"%PDF-1.4 invented", by=by)
    return arrangement


def answer(arrangement, country, by, on=date(2027, 2, 1), given=True, **more):
    acts.record_answer(arrangement, country=country, given=given, decided_on=on, by=by, **more)


def consented(by, **changes):
    arrangement = signed(by, **changes)
    for country in ("LVA", "EST"):
        answer(arrangement, country, by)
    return arrangement


def span_of(arrangement):
    return OperatorArrangement.objects.get(pk=arrangement.pk).conditions.span()


def register(*cells):
    enter([each for toward in assess(cells) for each in toward], by=None)


def verdicts():
    return dict(RegisteredCell.objects.values_list("cell_id", "verdict"))


def catch_up():
    """A sweep, the register's background job, and two more sweeps."""
    follow_validity()
    judge_owed()
    follow_validity()
    follow_validity()
