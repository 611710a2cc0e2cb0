"""An administration's consent to an operator arrangement or an amendment, or its refusal."""

from django.db import models

from coordination.models.base import AppendOnly
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.rules.consents import Stance


class Consent(AppendOnly):
    """One administration's dated consent to a case, or its refusal. The event holds its words."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="consents")
    country = models.CharField(max_length=3)
    given = models.BooleanField()
    decided_on = models.DateField()
    event = models.OneToOneField(Event, models.PROTECT, related_name="+")
    # An entry made by mistake, which this one strikes out.
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.country}: {self.stance.label}, {self.decided_on}"

    @property
    def stance(self) -> Stance:
        return Stance.CONSENTED if self.given else Stance.REFUSED

    @staticmethod
    def that_count(case: Case) -> list["Consent"]:
        """In the order recorded, without those struck out. Prefetch `consents` for a list."""
        entries = case.consents.all()
        struck_out = {each.corrects_id for each in entries}
        return [each for each in entries if each.pk not in struck_out]
