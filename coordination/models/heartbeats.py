from datetime import datetime

from django.db import models


class Heartbeat(models.Model):
    """When a recurring job last ran to its end, and what went wrong in it, if anything."""

    SWEEP = "sweep"
    MAILBOX = "mailbox"

    job = models.CharField(max_length=30, primary_key=True)
    finished_at = models.DateTimeField()
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.job

    @classmethod
    def last(cls, job: str) -> datetime | None:
        return cls.objects.filter(job=job).values_list("finished_at", flat=True).first()
