"""Operators' rights to use frequencies."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from coordination.models.operators import Operator
from coordination.rules.bands import Band
from coordination.rules.rights import Holding
from coordination.rules.validity import DAY


class RightOfUse(models.Model):
    """An operator's licence for a paired block. Every change to it is an event on the record."""

    class Ending(models.TextChoices):
        REVOKED = "revoked", _("Revoked")
        TRANSFERRED = "transferred", _("Transferred")

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="rights")
    licence = models.CharField(_("licence number"), max_length=100, blank=True)
    transmit_low_mhz = models.FloatField()
    transmit_high_mhz = models.FloatField()
    receive_low_mhz = models.FloatField()
    receive_high_mhz = models.FloatField()
    exclusive = models.BooleanField(_("exclusive"), default=True)
    first_day = models.DateField(_("first day"))
    # As granted, and itself a day on which the right is held.
    last_day = models.DateField(_("last day"), null=True)
    ending = models.CharField(max_length=20, choices=Ending, blank=True)
    # The day on which a revocation or transfer takes effect: the first without the right.
    lost_on = models.DateField(null=True)
    # The right whose transfer made this one.
    source = models.ForeignKey("self", models.PROTECT, null=True, related_name="successors")

    class Meta:
        ordering = ["transmit_low_mhz", "first_day", "pk"]
        constraints = [
            models.CheckConstraint(
                name="right_runs_upward",
                condition=Q(transmit_low_mhz__lt=F("transmit_high_mhz"))
                & Q(receive_low_mhz__lt=F("receive_high_mhz")),
            ),
            models.CheckConstraint(
                name="right_runs_forward",
                condition=Q(last_day=None) | Q(last_day__gte=F("first_day")),
            ),
            models.CheckConstraint(
                name="right_ends_early_on_a_day",
                condition=Q(ending="", lost_on=None) | (~Q(ending="") & Q(lost_on__isnull=False)),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.operator}, {self.transmit} / {self.receive}"

    def get_absolute_url(self) -> str:
        return f"{self.operator.get_absolute_url()}#rights"

    @property
    def transmit(self) -> Band:
        return Band(self.transmit_low_mhz, self.transmit_high_mhz)

    @property
    def receive(self) -> Band:
        return Band(self.receive_low_mhz, self.receive_high_mhz)

    @property
    def held_until(self) -> date | None:
        return self.lost_on - DAY if self.lost_on else self.last_day

    @property
    def holding(self) -> Holding:
        last_day = self.held_until or date.max
        return Holding(self.transmit, self.receive, self.exclusive, self.first_day, last_day)
