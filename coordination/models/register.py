"""The register of both countries' cells.

A `RegisteredCell` is one cell for all its life. Each `Coordination` is a version of it: the data
that one request (through its `RequestedCell`) or one earlier agreement was about.
"""

from dataclasses import replace

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User
from coordination.models.base import AppendOnly, one_of
from coordination.models.evidence import Evidence
from coordination.models.operators import Operator
from coordination.models.requests import RequestedCell
from coordination.models.rulings import WithLimits
from coordination.rules.cells import CellData
from coordination.rules.changes import LEAST_RISE_DB, Flag, as_agreed
from coordination.rules.outcomes import COORDINATED, Outcome, Ruling
from coordination.rules.standing import Standing
from coordination.rules.versions import VersionState, state_of


class RegisterQuerySet(models.QuerySet["RegisteredCell"]):
    def current(self) -> "RegisterQuerySet":
        return self.filter(suppressed_on=None).exclude(standing=Standing.WITHDRAWN.value)

    def flagged(self) -> "RegisterQuerySet":
        return self.exclude(flag_codes="")


class RegisteredCell(models.Model):
    """One cell of either country, toward one neighbour, with the data that stand for it.

    `rules.versions` says which data those are, of what was declared and what was requested.
    """

    COPIED_FROM_CELL = (
        *("operator", "site_name", "technology", "latitude", "longitude"),
        *("frequency_mhz", "bandwidth_mhz", "code", "erp_dbw", "azimuth_deg"),
    )

    country = models.CharField(_("country"), max_length=3)
    holder = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="cells")
    cell_id = models.CharField(_("cell"), max_length=100)
    neighbour = models.CharField(_("neighbour"), max_length=3)
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="registered")
    # What its operator's list last said, until a request or its outcome overtakes that.
    declared = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)
    suppressed_on = models.DateField(null=True)

    # Copied from the holder and the evidence, so that a whole network's list needs no join.
    operator_key = models.CharField(max_length=800)
    operator = models.CharField(_("operator"), max_length=200)
    site_name = models.CharField(_("site"), max_length=200)
    technology = models.CharField(_("technology"), max_length=200)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    frequency_mhz = models.FloatField(null=True)
    bandwidth_mhz = models.FloatField(null=True)
    code = models.PositiveSmallIntegerField(null=True)
    erp_dbw = models.FloatField(null=True)
    azimuth_deg = models.FloatField(null=True)
    verdict = models.CharField(_("verdict"), max_length=30)
    margin_db = models.FloatField(null=True)
    data_digest = models.CharField(max_length=16)
    search_text = models.CharField(max_length=600)

    # What follows from the evidence and the coordinations, kept by `services.register.standing`.
    standing = models.CharField(_("standing"), max_length=30)
    basis = models.ForeignKey("Coordination", models.PROTECT, null=True, related_name="+")
    pending = models.ForeignKey("Coordination", models.PROTECT, null=True, related_name="+")
    flag_codes = models.CharField(max_length=200, blank=True)
    needs_request = models.BooleanField(default=False)
    # Why the cell is waiting to be judged again, if it is.
    judging_owed = models.CharField(max_length=200, blank=True)

    objects = RegisterQuerySet.as_manager()

    class Meta:
        ordering = ["site_name", "cell_id", "pk"]
        constraints = [
            one_of("standing", Standing),
            models.UniqueConstraint(
                name="cell_registered_once",
                fields=["cell_id", "country", "operator_key", "neighbour"],
            ),
        ]
        indexes = [
            # Holds the search text, so that a search need not read the table.
            models.Index(
                name="register_by_site", fields=["site_name", "cell_id", "id", "search_text"]
            ),
            models.Index(
                name="register_flagged",
                fields=["site_name", "cell_id"],
                condition=~models.Q(flag_codes=""),
            ),
            models.Index(
                name="register_flagged_by_operator",
                fields=["country", "operator_key", "operator", "flag_codes"],
                condition=~models.Q(flag_codes=""),
            ),
            models.Index(
                name="register_to_judge", fields=["id"], condition=~models.Q(judging_owed="")
            ),
            models.Index(name="register_by_verdict", fields=["verdict"]),
            models.Index(name="register_by_latitude", fields=["latitude", "longitude"]),
            # Holds what the search for nearby cells filters on.
            models.Index(
                name="register_by_place",
                fields=["longitude", "latitude", "country", "frequency_mhz", "bandwidth_mhz"],
            ),
            models.Index(name="register_by_margin", fields=["margin_db"]),
            models.Index(name="register_by_standing", fields=["standing"]),
            models.Index(
                name="register_not_requested",
                fields=["standing", "country", "operator_key", "operator"],
                condition=models.Q(standing=Standing.NOT_REQUESTED.value),
            ),
            models.Index(
                name="register_to_request",
                fields=["country", "site_name", "cell_id"],
                condition=models.Q(needs_request=True),
            ),
        ]

    def __str__(self) -> str:
        return self.cell_id

    def get_absolute_url(self) -> str:
        return reverse("register-detail", args=[self.pk])

    @property
    def cell(self) -> CellData:
        return self.evidence.cell

    def named(self, cell: CellData) -> CellData:
        """A version's data under the ID and operator that the cell now goes by."""
        return replace(cell, cell_id=self.cell_id, operator=self.operator)

    @property
    def pending_change(self) -> "Coordination | None":
        """The requested version, where it is not the one that the standing rests on."""
        return self.pending if self.pending_id != self.basis_id else None

    @property
    def stands(self) -> Standing:
        return Standing(self.standing)

    @property
    def flags(self) -> list[Flag]:
        return [Flag(code) for code in self.flag_codes.split()]


class Coordination(WithLimits):
    """One version of a cell that was put to the other office, here or before Borderdesk."""

    registered = models.ForeignKey(RegisteredCell, models.PROTECT, related_name="coordinations")
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="coordinations")
    # Where there is one, the ruling below repeats its own.
    requested = models.OneToOneField(RequestedCell, models.PROTECT, null=True, related_name="+")
    reference = models.CharField(max_length=80)
    outcome = models.CharField(max_length=30)
    outcome_on = models.DateField(null=True)
    outcome_text = models.TextField(blank=True)
    # The day on which the asking office gave up what had been agreed. The outcome is as it was.
    ended_on = models.DateField(null=True)
    # While it is pending: its operator has since declared other data.
    is_overtaken = models.BooleanField(default=False)

    # How far the field of the cell as it is now exceeds this version's, at most.
    rise_db = models.FloatField(null=True)
    comparison_owed = models.BooleanField(default=False, db_index=True)

    class Meta:
        # Newest first, and all that was settled before Borderdesk is older than any request.
        ordering = [models.F("requested_id").desc(nulls_last=True), "-outcome_on", "-pk"]
        constraints = [one_of("outcome", Outcome)]

    def __str__(self) -> str:
        return self.reference

    @property
    def ruling(self) -> Ruling:
        return self.ruling_with(self.outcome, self.outcome_on, self.outcome_text)

    def compared_with(self, now: CellData) -> CellData:
        """The version that the cell's field may not exceed: as requested, under its conditions."""
        if self.outcome not in COORDINATED or not self.conditions:
            return self.evidence.cell
        return self.ruling.conditions.agreed_form(self.evidence.cell, now)

    @property
    def ruling_in_effect(self) -> Ruling:
        return Ruling(Outcome.WITHDRAWN, self.ended_on) if self.ended_on else self.ruling

    @property
    def state(self) -> VersionState:
        cell = self.registered
        return state_of(
            self.ruling_in_effect.outcome,
            is_basis=self.pk == cell.basis_id,
            is_suppressed=cell.suppressed_on is not None,
        )

    @property
    def is_exceeded(self) -> bool:
        return self.rise_db is not None and self.rise_db > LEAST_RISE_DB

    @property
    def agreed_cell(self) -> CellData | None:
        if self.outcome not in COORDINATED:
            return None
        return as_agreed(self.compared_with(self.evidence.cell), self.max_erp_dbw)


class RegisterEntry(AppendOnly):
    """One line of a cell's history."""

    class Kind(models.TextChoices):
        ENTERED = "entered", _("Entered in the register")
        CHANGED = "changed", _("Data changed")
        JUDGED_AGAIN = "judged_again", _("Assessed again")
        SUPPRESSED = "suppressed", _("Suppressed")
        RESTORED = "restored", _("Declared again")
        ENDED = "ended", _("Agreement given up")
        MERGED = "merged", _("Merged with its double")

    registered = models.ForeignKey(RegisteredCell, models.PROTECT, related_name="entries")
    kind = models.CharField(max_length=20, choices=Kind)
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    # The file, request or reason behind it.
    source = models.TextField(blank=True)
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()


class CellName(models.Model):
    """Another ID, or another operator or none, under which files have named a registered cell."""

    registered = models.ForeignKey(RegisteredCell, models.CASCADE, related_name="other_names")
    holder = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+")
    cell_id = models.CharField(max_length=100, db_index=True)
    # Where the cell stood under this name: an operator may give the ID to another site.
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    # The key of the double that bore it, whose address still leads to the cell.
    merged_pk = models.BigIntegerField(null=True, db_index=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.cell_id


class PossibleDouble(models.Model):
    """Two rows of the register that may be one cell. Staff are asked once."""

    earlier = models.ForeignKey(RegisteredCell, models.CASCADE, related_name="+")
    later = models.ForeignKey(RegisteredCell, models.CASCADE, related_name="+")
    are_distinct = models.BooleanField(default=False, db_index=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="doubted_once", fields=["earlier", "later"])]

    def __str__(self) -> str:
        return f"{self.earlier} and {self.later}"
