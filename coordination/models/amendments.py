"""A revision or cancellation of an arrangement, as a case (§5)."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db import models

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import one_of
from coordination.models.cases import Case
from coordination.models.register import RegisteredCell
from coordination.rules.amendments import Change, Measure, Progress, changes_between
from coordination.rules.arrangement import Arrangement


class Amendment(Case):
    """A revision of an arrangement (§5.1) or its cancellation (§5.2), by either side."""

    measure = models.CharField(max_length=30)
    is_ours = models.BooleanField()
    # The latest version when this was proposed.
    version = models.ForeignKey(ArrangementVersion, models.PROTECT, related_name="amendments")
    stored_terms = models.JSONField(null=True)
    reason = models.TextField(blank=True)
    # Both dates name the first day of the new state: of the new version, or with no arrangement.
    asked_for = models.DateField()
    effective_on = models.DateField(null=True)
    notified_on = models.DateField(null=True)

    progress = models.CharField(max_length=20, db_index=True)
    new_version = models.OneToOneField(
        ArrangementVersion, models.PROTECT, null=True, related_name="made_by"
    )
    confirmation_owed = models.BooleanField(default=False)

    class Meta:
        constraints = [
            one_of("measure", Measure),
            one_of("progress", Progress),
            models.CheckConstraint(
                name="settled_amendment_has_a_date",
                condition=~models.Q(progress__in=["settled", "in_effect"])
                | models.Q(effective_on__isnull=False),
            ),
        ]

    @cached_property
    def new_terms(self) -> Arrangement | None:
        return Arrangement.model_validate(self.stored_terms) if self.stored_terms else None

    @property
    def changes(self) -> list[Change]:
        return changes_between(self.version.terms, self.new_terms) if self.new_terms else []

    @property
    def status(self) -> Progress:
        return Progress(self.progress)

    @property
    def measure_label(self) -> str:
        return Measure(self.measure).label

    @property
    def needs_consent(self) -> bool:
        return self.measure != Measure.NOTICE

    @property
    def is_undecided(self) -> bool:
        """A refusal can still give way to consent."""
        return self.progress in (Progress.PROPOSED, Progress.REFUSED)

    @property
    def is_pending(self) -> bool:
        return self.is_undecided or self.progress == Progress.SETTLED

    @property
    def day(self) -> date:
        return self.effective_on or self.asked_for

    @property
    def eve(self) -> date:
        return self.day - timedelta(days=1)

    @property
    def was_postponed(self) -> bool:
        return self.day > self.asked_for


class Forecast(models.Model):
    """What an amendment would do to the register's verdicts, as the register stood when asked.

    A trial is the same for an arrangement that has not been added yet. It holds the terms itself.
    """

    amendment = models.OneToOneField(Amendment, models.CASCADE, null=True, related_name="forecast")
    tried_terms = models.JSONField(null=True)
    tried_from = models.DateField(null=True)
    total = models.PositiveIntegerField()
    judged = models.PositiveIntegerField(default=0)
    # Cells are judged in the order of their keys, a batch at a time.
    last_judged_pk = models.PositiveBigIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.judged} of {self.total} cells"

    @cached_property
    def new_terms(self) -> Arrangement | None:
        """None for a cancellation."""
        if self.amendment:
            return self.amendment.new_terms
        return Arrangement.model_validate(self.tried_terms)

    @property
    def old_terms(self) -> Arrangement:
        """A trial replaces nothing, so its own terms say which cells are concerned."""
        terms = self.amendment.version.terms if self.amendment else self.new_terms
        assert terms
        return terms

    @property
    def day(self) -> date:
        return self.amendment.day if self.amendment else self.tried_from or self.old_terms.signed_on

    def tally(self) -> list[dict[str, Any]]:
        """How many cells go from each verdict to each other."""
        moves = self.changes.values("before", "after").annotate(cells=models.Count("pk"))
        return [dict(each) for each in moves.order_by("-cells", "before", "after")]


class VerdictChange(models.Model):
    forecast = models.ForeignKey(Forecast, models.CASCADE, related_name="changes")
    cell = models.ForeignKey(RegisteredCell, models.CASCADE, related_name="+")
    before = models.CharField(max_length=30)
    after = models.CharField(max_length=30)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.cell}: {self.before} to {self.after}"
