"""An approver's actions on an operator arrangement: ask for consent, answer, withdraw, end."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.consents import Consent
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.consents import Stance, stance_of
from coordination.rules.faults import Refusal
from coordination.rules.rights import check_year
from coordination.rules.validity import DAY
from coordination.services import consents, letters, outbox
from coordination.services.background import sweep_soon
from coordination.services.cases import changing
from coordination.services.letters import Kind
from coordination.services.operator_arrangements import notices, turns
from coordination.services.operator_arrangements.proposals import (
    ArrangementEvent,
    has_been_put_forward,
)
from coordination.services.record import record

ASKING = "operator_arrangements/ask"
ENDED = "operator_arrangements/ended"


def ask_for_consent(arrangement: OperatorArrangement, note: str = "", *, by: User) -> None:
    """It may be asked again at any time: §4.1 sets no period, and silence never consents."""
    letters.send(ASKING, arrangement, by=by, note=note)


def asking_context(arrangement: OperatorArrangement) -> dict[str, Any]:
    ours = stance_of(Consent.that_count(arrangement), Office.current().country)
    return {"case": arrangement, "we_consent": ours is Stance.CONSENTED}


def record_answer(arrangement: OperatorArrangement, *, by: User, **answer: Any) -> None:
    """`answer` is as for `consents.record_consent`."""
    check_can_answer(arrangement)
    consents.record_consent(arrangement, by=by, **answer)
    if stance_of(Consent.that_count(arrangement), arrangement.neighbour) is Stance.CONSENTED:
        letters.set_covers_aside([ASKING], arrangement, discard=True)
    sweep_soon()


def withdraw(arrangement: OperatorArrangement, reason: str, *, by: User) -> None:
    """Close a proposal that has never been valid, so that it never can be."""
    with changing(arrangement):
        check_can_withdraw(arrangement)
        arrangement.ended_after = arrangement.first_day - DAY
        event = record(ArrangementEvent.WITHDRAWN, case=arrangement, by=by, text=reason)
        _tell_neighbour_of_end(arrangement, event, by)


def end(arrangement: OperatorArrangement, last_day: date, reason: str, *, by: User) -> None:
    """`last_day` is still a valid one. Recording the end again corrects it."""
    check_year(last_day, "last_day")
    if not arrangement.first_day <= last_day <= (arrangement.last_day or date.max):
        raise Refusal(_("That day lies outside the arrangement's own term."), field="last_day")
    with changing(arrangement):
        check_can_end(arrangement)
        arrangement.ended_after = last_day
        text = f"Its last day is {last_day}.\n{reason}"
        event = record(
            ArrangementEvent.ENDED, case=arrangement, by=by, text=text, effective_on=last_day + DAY
        )
        _tell_neighbour_of_end(arrangement, event, by)
        notices.tell_operators(arrangement, event.number, turns.concerned_by(arrangement), by=by)
        sweep_soon()


def check_can_answer(arrangement: OperatorArrangement) -> None:
    _check_not_withdrawn(arrangement)
    if arrangement.signed_text is None:
        raise Refusal(_("Attach the text that the operators signed first."))


def check_can_ask(arrangement: OperatorArrangement) -> None:
    check_can_answer(arrangement)
    conditions = arrangement.conditions
    span = conditions.span()
    if Office.current().today() > ((span and span.last_day) or conditions.last_day):
        raise Refusal(_("It has lapsed or ended, which is final. Propose a new arrangement."))
    if stance_of(Consent.that_count(arrangement), arrangement.neighbour) is Stance.CONSENTED:
        raise Refusal(_("The neighbour has already consented."))


def check_can_withdraw(arrangement: OperatorArrangement) -> None:
    _check_not_withdrawn(arrangement)
    if _has_begun(arrangement):
        raise Refusal(_("This arrangement has been valid, so record its end instead."))


def check_can_end(arrangement: OperatorArrangement) -> None:
    _check_not_withdrawn(arrangement)
    if not (_has_begun(arrangement) or arrangement.ended_after):
        raise Refusal(_("This arrangement has never been valid, so withdraw it instead."))


def _waiting_to_be_asked() -> QuerySet[OperatorArrangement]:
    submitted = letters.submitted(OperatorArrangement, ASKING).filter(ended_after=None)
    return submitted.exclude(last_day__lt=timezone.localdate())


def _has_begun(arrangement: OperatorArrangement) -> bool:
    span = arrangement.conditions.span()
    return span is not None and span.first_day <= Office.current().today()


def _check_not_withdrawn(arrangement: OperatorArrangement) -> None:
    if arrangement.is_withdrawn:
        raise Refusal(_("This proposal has been withdrawn."))


def _tell_neighbour_of_end(arrangement: OperatorArrangement, event: Event, by: User) -> None:
    outbox.cancel(arrangement.outgoing_mail.filter(purpose=ASKING))
    if has_been_put_forward(arrangement):
        letters.write(ENDED, arrangement, event.number, by=by, event=event)


letters.declare(
    Kind(
        ASKING,
        gettext_lazy("Request for consent to an operator arrangement"),
        OperatorArrangement,
        drafted=_waiting_to_be_asked,
        event=ArrangementEvent.ASKED,
        check=check_can_ask,
        facts=asking_context,
        enclosures=lambda case: [case.signed_text] if case.signed_text else [],
        replaces=True,
        last_day=lambda case: case.last_day,
    ),
    Kind(ENDED, gettext_lazy("End of an operator arrangement"), OperatorArrangement, replaces=True),
)
