"""Letters to staff, 90 and 30 days before an operator arrangement or a right runs out."""

from datetime import date

from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.validity import warning_due
from coordination.services import outbox
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.operators.expiry import expiring
from coordination.services.record import record, writing


def warn_of_lapses() -> None:
    """A step of the sweep. A warning is tied to the date, so a new date is warned of afresh."""
    with writing():
        today = Office.current().today()
        for arrangement in OperatorArrangement.objects.order_by("pk"):
            _warn_of(arrangement, today)
        for right, lapses_on in expiring(today):
            occasion = f"{right.pk}/{lapses_on}/{warning_due(today, lapses_on)}"
            outbox.tell_staff("operators/expiring_right", {"right": right}, occasion=occasion)


def _warn_of(arrangement: OperatorArrangement, today: date) -> None:
    conditions = arrangement.conditions
    if not (lapses_on := conditions.coming_lapse(today)):
        return
    occasion = f"{lapses_on}/{warning_due(today, lapses_on)}"
    if arrangement.events.filter(kind=ArrangementEvent.WARNED, data__occasion=occasion).exists():
        return
    event = record(
        ArrangementEvent.WARNED,
        case=arrangement,
        by=None,
        text=" ".join(conditions.explained(today)),
        data={"occasion": occasion},
    )
    context = {"event": event, "lapses_on": lapses_on}
    outbox.tell_staff("operator_arrangements/warning", context, occasion=occasion, case=arrangement)
