"""Telling the neighbour, and our participating operators, that an arrangement no longer holds.

Each letter states how the arrangement stands when it is written, so a later one corrects it.
"""

from collections.abc import Iterable
from contextlib import suppress

from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.outbox import OutgoingMail
from coordination.models.register import RegisteredCell
from coordination.rules.faults import Refusal
from coordination.services import letters, outbox
from coordination.services.letters import Addressee, Kind
from coordination.services.letters.kinds import Facts

TO_NEIGHBOUR = "operator_arrangements/lapse"
TO_OPERATORS = "operator_arrangements/operator"
MOST_CELLS_IN_A_LETTER = 200


def tell_operators(
    arrangement: OperatorArrangement,
    occasion: int,
    cells: Iterable[RegisteredCell],
    *,
    by: User | None = None,
) -> None:
    """`cells` are those that rely on it. No reason is given: it may be about a competitor."""
    letters.write(TO_OPERATORS, arrangement, occasion, by=by, cells=list(cells))


def tell_of_lapse(
    arrangement: OperatorArrangement, occasion: int, cells: Iterable[RegisteredCell]
) -> None:
    """`cells` are those that relied on it."""
    if not _end_was_announced(arrangement):
        tell_operators(arrangement, occasion, cells)
        _tell_neighbour(arrangement, occasion)


def take_back(arrangement: OperatorArrangement, occasion: int) -> None:
    """It is valid after all. Unsent notices are cancelled, and those that went are corrected."""
    if _end_was_announced(arrangement):
        return
    notices = arrangement.outgoing_mail.filter(purpose__in=[TO_NEIGHBOUR, TO_OPERATORS])
    outbox.cancel(notices)
    gone = set(notices.filter(state=OutgoingMail.State.SENT).values_list("purpose", flat=True))
    if TO_OPERATORS in gone:
        tell_operators(arrangement, occasion, ())
    if TO_NEIGHBOUR in gone:
        _tell_neighbour(arrangement, occasion)


def _tell_neighbour(arrangement: OperatorArrangement, occasion: int) -> None:
    with suppress(Refusal):  # Having no address for it must not stop the sweep.
        letters.write(TO_NEIGHBOUR, arrangement, occasion)


def _end_was_announced(arrangement: OperatorArrangement) -> bool:
    span = arrangement.conditions.span()
    return bool(span and span.last_day and span.last_day == arrangement.ended_after)


def _standing(arrangement: OperatorArrangement) -> Facts:
    conditions, today = arrangement.conditions, Office.current().today()
    span = conditions.span()
    return {
        "is_valid": bool(span and today in span),
        "last_day": span and span.last_day,
        "validity": " ".join(conditions.explained(today)),
    }


def _home_participants(arrangement: OperatorArrangement, facts: Facts) -> list[Addressee]:
    """Each is told of its own cells alone."""
    home, addressees = Office.current().country, []
    for operator in dict.fromkeys(each.operator for each in arrangement.participants.all()):
        own = [cell for cell in facts["cells"] if cell.holder_id == operator.pk]
        if operator.country == home and operator.email:
            shown = {
                "cells": own[:MOST_CELLS_IN_A_LETTER],
                "more": len(own[MOST_CELLS_IN_A_LETTER:]),
            }
            addressees.append(Addressee(operator.email, shown, key=operator.pk))
    return addressees


letters.declare(
    Kind(
        TO_NEIGHBOUR,
        gettext_lazy("Lapse of an operator arrangement"),
        OperatorArrangement,
        role=None,
        facts=_standing,
        replaces=True,
    ),
    Kind(
        TO_OPERATORS,
        gettext_lazy("Lapse or end of an operator arrangement, for an operator"),
        OperatorArrangement,
        to=_home_participants,
        for_operators=True,
        role=None,
        facts=_standing,
        replaces=True,
    ),
)
