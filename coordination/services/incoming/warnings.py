"""When the digest must warn of a request that awaits our answer."""

from datetime import date, datetime

from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.clock import Clock
from coordination.services import digest


class Warner:
    def __init__(self, today: date) -> None:
        self.today = today
        self._office = Office.current()
        sent = OutgoingMail.objects.filter(
            case=None, purpose=digest.PURPOSE, state=OutgoingMail.State.SENT
        )
        self._last_digest_at = sent.values_list("queued_at", flat=True).last()

    def is_owed(self, clock: Clock, known_since: datetime) -> bool:
        """A warning whose day passed with no digest sent, or before we knew, is given late."""
        told_at = self._last_digest_at
        told_on = self._office.date_of(told_at) if told_at and told_at > known_since else date.min
        was_missed = any(told_on < day <= self.today for day in clock.warning_days)
        return was_missed or clock.calls_for_warning(self.today)
