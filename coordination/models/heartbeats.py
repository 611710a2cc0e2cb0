"""The traces by which unattended work is known to be alive."""

from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from coordination.models.events import Event

# How far two clocks may differ before one of them counts as wrong.
LEEWAY = timedelta(minutes=10)


class Heartbeat(models.Model):
    """When a recurring job last ran to its end, and what went wrong in it, if anything."""

    SWEEP = "sweep"
    MAILBOX = "mailbox"
    # A sweep in a worker, as against one run by hand.
    WORKER = "worker"

    job = models.CharField(max_length=30, primary_key=True)
    finished_at = models.DateTimeField()
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.job

    @classmethod
    def last(cls, job: str) -> datetime | None:
        """A time in the future was written by a wrong clock, and vouches for nothing."""
        credible = cls.objects.filter(job=job, finished_at__lte=timezone.now() + LEEWAY)
        return credible.values_list("finished_at", flat=True).first()


class Handover(models.Model):
    """A decision that was left to the job queue, as too slow for the deadlines' worker to draw."""

    cause = models.OneToOneField(Event, models.PROTECT, primary_key=True, related_name="+")
    handed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"the decision owed for event {self.cause_id}"
