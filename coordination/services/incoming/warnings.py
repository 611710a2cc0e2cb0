"""When the digest must warn of a request that awaits our answer."""

from datetime import date, datetime

from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.clock import Clock
from coordination.services import outbox


class Warner:
    def __init__(self, today: date) -> None:
        self.today = today
        sent = OutgoingMail.objects.filter(
            case=None, purpose=outbox.DIGEST, state=OutgoingMail.State.SENT
        )
        self._told_at = sent.values_list("queued_at", flat=True).last()
        office = Office.current()
        self._told_on = office.date_of(self._told_at) if self._told_at else date.min

    def is_owed(self, clock: Clock, known_since: datetime) -> bool:
        """A warning whose day passed with no digest sent, or before we knew, is given late."""
        told_on = self._told_on if self._told_at and self._told_at > known_since else date.min
        was_missed = any(told_on < day <= self.today for day in clock.warning_days)
        return was_missed or clock.calls_for_warning(self.today)
