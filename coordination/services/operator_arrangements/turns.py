"""Reassesses the cells under an operator arrangement when it becomes valid or lapses.

Each sweep compares today's validity with what was last acted on, so a missed sweep loses
nothing and a repeated one does nothing. The radio work is the register's own background job.
"""

from datetime import date

from django.db.models import Q, QuerySet

from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.reassessments import Reassessment
from coordination.models.register import RegisteredCell
from coordination.rules.changes import Flag
from coordination.rules.standing import AGREED
from coordination.rules.verdict import Verdict
from coordination.services import outbox
from coordination.services.agreed_levels import Scope
from coordination.services.operator_arrangements import notices
from coordination.services.operator_arrangements.notices import MOST_CELLS_IN_A_LETTER
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.record import record, writing
from coordination.services.register.finding import current_cells
from coordination.services.register.judging import judge_later

_RELIED_ON = "evidence__result__judgement__agreed__reference"


def follow_validity() -> None:
    """A step of the sweep."""
    with writing():
        today = Office.current().today()
        known = {each.arrangement_id: each for each in Reassessment.objects.all()}
        relied_on = set(_under_any().order_by().values_list(_RELIED_ON, flat=True))
        for each in OperatorArrangement.objects.order_by("pk"):
            _follow(each, known.get(each.pk), today, is_relied_on=each.reference in relied_on)
        for turn in Reassessment.objects.filter(report_owed=True):
            if not turn.cells.current().exclude(judging_owed="").exists():
                _report(turn)


def relying_on(arrangement: OperatorArrangement) -> QuerySet[RegisteredCell]:
    """The cells, of either country, that keep within its levels and exceed the usual ones."""
    return _under_any().filter(**{_RELIED_ON: arrangement.reference})


def left_by_lapse(arrangement: OperatorArrangement) -> QuerySet[RegisteredCell]:
    """The cells that relied on it when it lapsed, as they stand now."""
    return current_cells().filter(
        reassessments__arrangement=arrangement, reassessments__became_valid=False
    )


def concerned_by(arrangement: OperatorArrangement) -> QuerySet[RegisteredCell]:
    """The cells that rely on it, or did when it lapsed."""
    return (relying_on(arrangement) | left_by_lapse(arrangement)).distinct()


def needing_request(cells: QuerySet[RegisteredCell]) -> QuerySet[RegisteredCell]:
    return cells.filter(country=Office.current().country, needs_request=True)


def _under_any() -> QuerySet[RegisteredCell]:
    but_for_its_code = Q(verdict=Verdict.COORDINATE, flag_codes__contains=Flag.CODE_NOT_ALLOWED)
    return current_cells().filter(Q(verdict=Verdict.OPERATOR_ARRANGEMENT) | but_for_its_code)


def _follow(
    arrangement: OperatorArrangement, last: Reassessment | None, today: date, *, is_relied_on: bool
) -> None:
    span = arrangement.conditions.span()
    if span and today in span:
        if not (last and last.became_valid and last.turned_on == span.first_day):
            last = _turn(arrangement, last, True, span.first_day)
            _assess_again(last, _may_gain_from(arrangement))
        return
    lapsed_on = span.lapses_on if span and span.first_day <= today else None
    if last is None and lapsed_on is None and not is_relied_on:
        return
    if last is None or last.became_valid or last.turned_on != lapsed_on:
        last = _turn(arrangement, last, False, lapsed_on)
    # Also finds cells of a list that was still being assessed when the lapse was noticed.
    unseen = relying_on(arrangement).exclude(reassessments=last).values_list("pk", flat=True)
    if is_relied_on and unseen:
        _assess_again(last, list(unseen))


def _turn(
    arrangement: OperatorArrangement, last: Reassessment | None, valid: bool, day: date | None
) -> Reassessment:
    if last and last.became_valid != valid:
        last.cells.clear()
    event = record(
        ArrangementEvent.BECAME_VALID if valid else ArrangementEvent.LAPSED,
        case=arrangement,
        by=None,
        text=" ".join(arrangement.conditions.explained(Office.current().today())),
        effective_on=day,
    )
    if valid:
        notices.take_back(arrangement, event.number)
    elif (cells := concerned_by(arrangement)) or last:
        # With neither, it was entered when already lapsed, which is no news to anyone.
        notices.tell_of_lapse(arrangement, event.number, cells)
    turn = {"became_valid": valid, "turned_on": day, "report_owed": True}
    return Reassessment.objects.update_or_create(turn, arrangement=arrangement)[0]


def _may_gain_from(arrangement: OperatorArrangement) -> list[int]:
    """Its levels matter only to a cell that exceeds those of §2.1."""
    scope = Scope(arrangement)
    exceeding = current_cells(block=arrangement.band).filter(
        verdict__in=[Verdict.COORDINATE, Verdict.OPERATOR_ARRANGEMENT],
        operator_key__in=[name for _country, name in scope.bands],
        evidence__version__key=scope.key,
    )
    return [each.pk for each in exceeding if each.cell in scope]


def _assess_again(turn: Reassessment, cell_pks: list[int]) -> None:
    turn.cells.add(*cell_pks)
    turn.report_owed = True
    turn.save()
    change = "became valid" if turn.became_valid else "is no longer valid"
    judge_later(turn.cells.current(), f"Operator arrangement {turn.arrangement} {change}")


def _report(turn: Reassessment) -> None:
    turn.report_owed = False
    turn.save()
    arrangement = OperatorArrangement.objects.get(pk=turn.arrangement_id)
    needy = list(needing_request(turn.cells.current()))
    event = record(
        ArrangementEvent.REASSESSED,
        case=arrangement,
        by=None,
        text=(
            f"Cells concerned: {turn.cells.count()}. "
            f"Now under this arrangement: {relying_on(arrangement).count()}. "
            f"Ours that need a request: {len(needy)}."
        ),
        data={"need_a_request": [[each.operator, each.cell_id] for each in needy]},
    )
    if not turn.became_valid:
        _tell_staff(arrangement, turn, event.number)


def _tell_staff(arrangement: OperatorArrangement, turn: Reassessment, report: int) -> None:
    """A cell that a request holds is named too, for as long as it is not agreed."""
    office = Office.current()
    exceeding = turn.cells.current().filter(country=office.country, verdict=Verdict.COORDINATE)
    unagreed = exceeding.filter(Q(needs_request=True) | ~Q(standing__in=AGREED))
    cells = list(unagreed.select_related("basis__requested__request"))
    context = {
        "validity": arrangement.conditions.explained(office.today()),
        "cells": cells[:MOST_CELLS_IN_A_LETTER],
        "more": len(cells[MOST_CELLS_IN_A_LETTER:]),
        "any_needs_request": any(cell.needs_request for cell in cells),
    }
    outbox.tell_staff("operator_arrangements/lapsed", context, occasion=report, case=arrangement)
