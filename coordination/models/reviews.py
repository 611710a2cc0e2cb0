"""Our correspondence with a home operator on its cells: what it must mend, and what is cleared."""

from django.db import models

from coordination.models.cases import Case
from coordination.models.cell_lists import CellList
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.register import RegisteredCell


class ListReview(Case):
    """One for each operator and year."""

    operator = models.ForeignKey(Operator, models.PROTECT, related_name="reviews")
    # What the next letter on fixes is about, and the day that it names.
    cell_list = models.ForeignKey(CellList, models.PROTECT, null=True, related_name="+")
    answer_by = models.DateField(null=True)


class FixRequest(models.Model):
    """A letter that asked the operator to mend cells of one list."""

    review = models.ForeignKey(ListReview, models.PROTECT, related_name="fix_requests")
    cell_list = models.ForeignKey(CellList, models.PROTECT, related_name="+")
    mail = models.ForeignKey(OutgoingMail, models.PROTECT, related_name="+")
    answer_by = models.DateField()
    # Any list with a higher key came after the letter.
    last_list_id_before = models.BigIntegerField()
    # Staff said that it is answered, or a later letter took its place.
    is_closed = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.review}: {self.cell_list}"


class RaisedCell(models.Model):
    """A cell that such a letter named."""

    fix_request = models.ForeignKey(FixRequest, models.CASCADE, related_name="cells")
    cell_id = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.cell_id


class Clearance(models.Model):
    """The operator was told that a cell needs nothing more, with these data and on this basis."""

    mail = models.ForeignKey(OutgoingMail, models.PROTECT, related_name="+")
    registered = models.ForeignKey(RegisteredCell, models.PROTECT, related_name="clearances")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.registered)
