"""A request's decision PDFs, and each operator's letter about its own cells."""

from django.db import models

from coordination.models.base import AppendOnly
from coordination.models.events import Event
from coordination.models.files import StoredFile
from coordination.models.requests import Request


class Decision(AppendOnly):
    """An issued PDF. It is never rendered again; the next number supersedes it."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="decisions")
    number = models.PositiveSmallIntegerField()
    issued_on = models.DateField()
    cause = models.OneToOneField(Event, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(name="decision_once", fields=["request", "number"])]

    def __str__(self) -> str:
        return f"{self.request.reference}, decision {self.number}"


class OperatorLetter(AppendOnly):
    """One operator's part of a decision: a request may mix competitors' cells."""

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="letters")
    operator = models.CharField(max_length=200)
    # What it told, a row a cell, so that the operator is written to again only with news.
    outcomes = models.JSONField(default=list)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["operator"]

    def __str__(self) -> str:
        return f"{self.decision}: {self.operator}"
