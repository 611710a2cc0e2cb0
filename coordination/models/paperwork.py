"""A document that a worker is making, with its progress."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from coordination.models.accounts import User
from coordination.models.cases import Case


class Paperwork(models.Model):
    """Documents that a worker is to make: for a letter that was approved, or for a download."""

    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="paperwork")
    # The kind of letter that it sends. Empty for a download.
    purpose = models.CharField(max_length=60, blank=True)
    # A function under `services/`, by its dotted name, and what it is called with.
    task = models.CharField(max_length=200)
    arguments = models.JSONField(default=list)
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)
    # A worker claims it by moving this into the future; a dead worker's claim simply lapses.
    claimed_until = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    problem = models.TextField(blank=True)
    # A finished download. It is no part of the record, and the sweep soon deletes it.
    name = models.CharField(max_length=255, blank=True)
    result = models.FileField(max_length=255, blank=True, upload_to="downloads")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.task

    def get_absolute_url(self) -> str:
        return reverse("paperwork", args=[self.pk])

    @property
    def letter_url(self) -> str:
        return reverse("letter-page", args=[self.case_id, *self.purpose.split("/")])

    @classmethod
    def unfinished(cls) -> models.QuerySet["Paperwork"]:
        return cls.objects.filter(problem="", result="")
