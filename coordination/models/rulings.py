"""The columns in which a ruling's limits are stored, wherever a ruling is."""

from datetime import date
from typing import Any

from django.db import models

from coordination.rules.conditions import Conditions
from coordination.rules.outcomes import Outcome, Ruling


class WithLimits(models.Model):
    max_erp_dbw = models.FloatField(null=True)
    # As `Conditions.to_json` gives them.
    conditions = models.JSONField(default=dict)

    class Meta:
        abstract = True

    @staticmethod
    def limits_of(ruling: Ruling) -> dict[str, Any]:
        return {"max_erp_dbw": ruling.max_erp_dbw, "conditions": ruling.conditions.to_json()}

    def ruling_with(self, outcome: str, dated: date | None, text: str) -> Ruling:
        conditions = Conditions.from_json(self.conditions)
        return Ruling(Outcome(outcome), dated, text, self.max_erp_dbw, conditions)
