"""Each version of an arrangement, with the days on which it is in force."""

from datetime import date
from functools import cached_property

from django.db import models
from django.urls import reverse

from coordination.rules.arrangement import Arrangement


class VersionQuerySet(models.QuerySet["ArrangementVersion"]):
    def in_force(self, on: date) -> "VersionQuerySet":
        return self.filter(in_force_from__lte=on).exclude(last_day__lt=on)

    def ever_in_force(self) -> "VersionQuerySet":
        """A version that was called off before its date ends before it begins."""
        return self.exclude(last_day__lt=models.F("in_force_from"))


class ArrangementVersion(models.Model):
    """One text of an arrangement. Its terms never change: a revision is the next version."""

    key = models.CharField(max_length=50)
    number = models.PositiveSmallIntegerField()
    stored_terms = models.JSONField()
    digest = models.CharField(max_length=64)
    in_force_from = models.DateField()
    # Set when a revision or a cancellation ends this version.
    last_day = models.DateField(null=True)
    # A new arrangement that the register has yet to be judged under.
    awaits_start = models.BooleanField(default=False)

    objects = VersionQuerySet.as_manager()

    class Meta:
        ordering = ["key", "number"]
        constraints = [models.UniqueConstraint(name="version_once", fields=["key", "number"])]

    def __str__(self) -> str:
        return f"{self.terms.short_title}, v{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("arrangement-detail", args=[self.pk])

    @cached_property
    def terms(self) -> Arrangement:
        return Arrangement.model_validate(self.stored_terms)
