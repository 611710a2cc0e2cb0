"""An uploaded list of cells, the chunks in which it is assessed, and its results."""

from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User
from coordination.models.base import one_of
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from coordination.models.register import RegisteredCell
from coordination.radio.results import Unassessed
from coordination.rules.changes import Change
from coordination.rules.faults import Fault


class CellList(models.Model):
    """An uploaded list, or one typed cell."""

    name = models.CharField(_("list"), max_length=255)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(_("loaded"), default=timezone.now)
    # A trial is compared with the register, but changes nothing in it.
    is_trial = models.BooleanField(default=False)
    # Pairs of country and name.
    operators = models.JSONField(default=list)
    stored_warnings = models.JSONField(default=list)
    # Pairs of header and meaning, in words, that were taken from an earlier answer.
    remembered = models.JSONField(default=list)
    search_text = models.TextField(blank=True)

    size = models.PositiveIntegerField(_("cells"))
    assessed = models.PositiveIntegerField(default=0)
    last_worked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("cell-list-detail", args=[self.pk])

    @property
    def is_finished(self) -> bool:
        return self.assessed >= self.size

    @property
    def warnings(self) -> list[Fault]:
        return [Fault(**each) for each in self.stored_warnings]

    @property
    def operator_names(self) -> list[str]:
        return sorted({name for _country, name in self.operators if name})


class OwedChunk(models.Model):
    """Cells still to be assessed. The transaction that stores their results deletes it."""

    MOST_ATTEMPTS = 3

    cell_list = models.ForeignKey(CellList, models.CASCADE, related_name="owed_chunks")
    claimed_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # Where in the list each of the cells stands.
    positions = models.JSONField()
    cells = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{len(self.positions)} cells of {self.cell_list}"


class ListedCell(models.Model):
    """One cell of a list, toward one neighbour."""

    cell_list = models.ForeignKey(CellList, models.CASCADE, related_name="cells")
    position = models.PositiveIntegerField()
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="listed")
    registered = models.ForeignKey(RegisteredCell, models.PROTECT, null=True, related_name="listed")
    change = models.CharField(max_length=10)
    # What differed from the register at the time.
    changed_items = models.JSONField(default=list)
    was_outside_rights = models.BooleanField(default=False)

    # Copied from the evidence, whose rows are large, for counting and sorting.
    country = models.CharField(max_length=3)
    operator_key = models.CharField(max_length=800)
    verdict = models.CharField(max_length=30)
    margin_db = models.FloatField(null=True)
    code_allowed = models.BooleanField(null=True)
    data_digest = models.CharField(max_length=16)
    search_text = models.TextField()
    neighbour = models.CharField(max_length=3, default="")
    finding = models.CharField(max_length=30, default="")
    # That of the finding: 0 for the gravest.
    rank = models.PositiveSmallIntegerField(default=0)
    site_name = models.CharField(max_length=200, default="")
    # The same for all the cells of one mast in the list.
    mast = models.CharField(max_length=210, default="")
    technology = models.CharField(max_length=200, default="")
    band = models.PositiveIntegerField(null=True)
    in_service = models.DateField(null=True)
    # The distance and the field, by country.
    unassessed = models.JSONField(default=dict)
    # The Annex 6 items that are blank, with a space between them.
    lacks = models.CharField(max_length=300, default="")

    class Meta:
        ordering = ["position", "pk"]
        constraints = [
            one_of("change", Change),
            models.UniqueConstraint(
                name="cell_listed_once", fields=["cell_list", "position", "evidence"]
            ),
        ]
        indexes = [models.Index(name="listed_by_mast", fields=["cell_list", "mast"])]

    def __str__(self) -> str:
        return self.evidence.cell_id

    @property
    def unassessed_borders(self) -> list[Unassessed]:
        borders = (Unassessed(country, *figures) for country, figures in self.unassessed.items())
        return sorted(borders, key=lambda each: each.distance_km)

    @property
    def kind_of_change(self) -> Change:
        return Change(self.change)

    @property
    def is_as_registered(self) -> bool:
        return self.registered is not None and self.registered.data_digest == self.data_digest

    @property
    def is_as_pending(self) -> bool:
        """It is the change that is pending, while the register keeps the agreed data."""
        cell = self.registered
        return (
            cell is not None
            and cell.pending_id is not None
            and cell.declared_id == self.evidence_id
            and not self.is_as_registered
        )

    @property
    def is_suppressed(self) -> bool:
        return self.registered is not None and self.registered.suppressed_on is not None


class Supplement(models.Model):
    """Which items of one version of a cell are the staff's word, and not its operator's.

    Of several for the same data, the latest holds.
    """

    cell_list = models.ForeignKey(CellList, models.CASCADE, related_name="supplements")
    country = models.CharField(max_length=3)
    operator_key = models.CharField(max_length=800)
    cell_id = models.CharField(max_length=100, db_index=True)
    data_digest = models.CharField(max_length=16, db_index=True)
    # The cell with the items in it.
    cell = models.JSONField()
    # By item, the number of the event that records who gave it, when and how.
    events = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.cell_id


class WaitingUpload(models.Model):
    """A file whose columns a person has yet to explain. It is dropped after a day."""

    id = models.UUIDField(primary_key=True, default=uuid4)
    author = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    options = models.JSONField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("cell-list-columns", args=[self.pk])


class RememberedColumn(models.Model):
    """What one header means in one operator's files."""

    operator_key = models.CharField(max_length=800)
    header_key = models.TextField()
    meaning = models.CharField(max_length=60)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="column_means_one", fields=["operator_key", "header_key"])
        ]

    def __str__(self) -> str:
        return f"{self.header_key}: {self.meaning}"
