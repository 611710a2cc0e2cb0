"""The office's own work on a request: operators' views, and the answer that is being prepared."""

from django.db import models
from django.utils import timezone

from coordination.models.accounts import User
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Request, RequestedCell
from coordination.models.rulings import WithLimits
from coordination.rules.outcomes import Ruling


class Consultation(models.Model):
    """A home operator is asked for its view. That binds nobody, and moves no date."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="consultations")
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+")
    mail = models.ForeignKey(OutgoingMail, models.PROTECT, related_name="+")
    answer_by = models.DateField()
    answered_on = models.DateField(null=True)
    view = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="consulted_once", fields=["request", "operator"])
        ]

    def __str__(self) -> str:
        return str(self.operator)


class OperatorView(WithLimits):
    """What a consulted operator says of one cell."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="cell_views")
    cell = models.ForeignKey(RequestedCell, models.CASCADE, related_name="views")
    outcome = models.CharField(max_length=30)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.consultation}: {self.outcome}"

    @property
    def ruling(self) -> Ruling:
        return self.ruling_with(self.outcome, None, self.text)


class PreparedRuling(WithLimits):
    """What an officer proposes to answer for one cell, until an approver sends it."""

    cell = models.OneToOneField(RequestedCell, models.CASCADE, related_name="prepared")
    outcome = models.CharField(max_length=30)
    text = models.TextField(blank=True)
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["cell_id"]

    def __str__(self) -> str:
        return f"{self.cell}: {self.outcome}"

    @property
    def ruling(self) -> Ruling:
        return self.ruling_with(self.outcome, None, self.text)
