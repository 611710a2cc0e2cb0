"""The register's reassessment after an operator arrangement becomes valid or lapses."""

from django.db import models

from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.register import RegisteredCell


class Reassessment(models.Model):
    """The last turn in an operator arrangement's validity that the register was told of.

    Only the sweep asks it, to know what is still to do. No verdict rests on it.
    """

    arrangement = models.OneToOneField(
        OperatorArrangement, models.PROTECT, related_name="reassessment"
    )
    became_valid = models.BooleanField()
    # Empty where a correction showed that it had not been valid at all.
    turned_on = models.DateField(null=True)
    cells = models.ManyToManyField(RegisteredCell, related_name="reassessments")
    report_owed = models.BooleanField(default=True)

    def __str__(self) -> str:
        return str(self.arrangement)
