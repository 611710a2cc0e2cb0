"""Brings back the times that a clock left in the future, where they would stop the work."""

import logging
from datetime import timedelta

from django.utils import timezone

from coordination.models.cell_lists import OwedChunk
from coordination.models.heartbeats import LEEWAY, Handover, Heartbeat
from coordination.models.outbox import OutgoingMail

logger = logging.getLogger(__name__)

# No pause before another attempt is longer than an hour.
LONGEST_WAIT = timedelta(hours=1) + LEEWAY


def heal_future_times() -> None:
    """A step of the sweep. The schedule is healed by the scheduler: see `background`."""
    now = timezone.now()
    ahead = {
        # A reading of the mailbox at an unknown time vouches for nothing.
        "heartbeats": Heartbeat.objects.filter(finished_at__gt=now + LEEWAY).delete()[0],
        "messages": OutgoingMail.objects.filter(
            state=OutgoingMail.State.WAITING, next_attempt_at__gt=now + LONGEST_WAIT
        ).update(next_attempt_at=now),
        "assessments": OwedChunk.objects.filter(claimed_at__gt=now + LEEWAY).update(claimed_at=now),
        "decisions": Handover.objects.filter(handed_at__gt=now + LEEWAY).update(handed_at=now),
    }
    for name, count in ahead.items():
        if count:
            logger.warning("Brought back from a date in the future: %s (%d).", name, count)
