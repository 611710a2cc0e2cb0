"""Coordination requests, their cells, and each answer given for a cell (§3.1 to §3.3)."""

from enum import StrEnum

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import AppendOnly, one_of
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.evidence import Evidence
from coordination.models.outbox import OutgoingMail
from coordination.models.rulings import WithLimits
from coordination.rules.arrangement import Arrangement, Periods
from coordination.rules.clock import Clock
from coordination.rules.outcomes import UNFINISHED, Outcome, Ruling, Status
from coordination.rules.verdict import Verdict


class Direction(models.TextChoices):
    OUTGOING = "outgoing", _("Outgoing")
    INCOMING = "incoming", _("Incoming")


class Hold(models.TextChoices):
    """Why silence cannot be relied on yet."""

    UNREAD_MESSAGE = "unread_message", _("A message that may be the reply has not been read.")
    UNREAD_MAILBOX = "unread_mailbox", _("The mailbox has not been read since the final day ended.")
    DELAYED = "delayed", _("Delivery was delayed, and nobody has confirmed the day of receipt.")
    UNENTERED_REPLY = "unentered_reply", _("It was answered, and the reply has not been entered.")


class Letter(StrEnum):
    """The purposes of a request's mail."""

    REQUEST = "requests/request"
    REMINDER = "requests/reminder"
    WITHDRAWAL = "requests/withdrawal"
    DECISION = "requests/decision"
    OPERATOR = "requests/operator"
    STAFF = "requests/staff"


class Request(Case):
    """A request to coordinate cells (§3.1), ours or the neighbour's."""

    direction = models.CharField(_("direction"), max_length=10, choices=Direction)
    # The version in force on day 0, whose periods apply.
    version = models.ForeignKey(
        ArrangementVersion, models.PROTECT, null=True, related_name="requests"
    )
    # In its place, in a band with no arrangement: the office's own, as when the request was made.
    own_periods = models.JSONField(null=True)
    follows = models.ManyToManyField("self", symmetrical=False, related_name="followed_by")
    sites = models.CharField(_("sites"), max_length=60, blank=True)
    is_draft = models.BooleanField(default=False)

    # The facts that the clock runs on. Each is set together with the event that states it.
    clock_event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")
    received_on = models.DateField(_("received"), null=True)
    reminder_sent_on = models.DateField(_("reminder sent"), null=True)
    extended_to = models.DateField(null=True)
    delivery_delayed = models.BooleanField(default=False)

    # What follows from those facts, kept by `services.requests.settling` for lists and the sweep.
    status = models.CharField(_("status"), max_length=20, db_index=True)
    hold = models.CharField(max_length=20, choices=Hold, blank=True)
    reply_due_on = models.DateField(_("reply due"), null=True)
    final_day = models.DateField(_("final day"), null=True)
    closed_on = models.DateField(_("closed"), null=True)
    next_due_on = models.DateField(null=True, db_index=True)
    decision_owed_for = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            one_of("direction", Direction),
            one_of("status", Status),
            models.CheckConstraint(
                name="periods_of_an_arrangement_or_our_own",
                condition=models.Q(version__isnull=False, own_periods__isnull=True)
                | models.Q(version__isnull=True, own_periods__isnull=False),
            ),
            models.CheckConstraint(
                name="clock_starts_with_an_event",
                condition=models.Q(received_on__isnull=True, clock_event__isnull=True)
                | models.Q(received_on__isnull=False, clock_event__isnull=False),
            ),
        ]

    @property
    def is_outgoing(self) -> bool:
        return self.direction == Direction.OUTGOING

    @property
    def is_closed(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def terms(self) -> Arrangement | None:
        return self.version.terms if self.version else None

    @property
    def periods(self) -> Periods:
        return self.terms.periods if self.terms else Periods.model_validate(self.own_periods)

    @property
    def clock(self) -> Clock | None:
        if self.received_on is None:
            return None
        return Clock(self.periods, self.received_on, self.reminder_sent_on, self.extended_to)

    def cells_with_evidence(self) -> list["RequestedCell"]:
        return list(self.cells.select_related("evidence"))

    def last_sent(self, letter: Letter) -> OutgoingMail | None:
        return self.outgoing_mail.filter(purpose=letter, state=OutgoingMail.State.SENT).last()


class RequestedCell(WithLimits):
    """A cell as it was sent, frozen in its evidence, with the outcome that now stands."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="cells")
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="requested")
    outcome = models.CharField(max_length=30, default=Outcome.PENDING.value)
    outcome_on = models.DateField(null=True)
    outcome_text = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            one_of("outcome", Outcome),
            models.UniqueConstraint(name="cell_requested_once", fields=["request", "evidence"]),
        ]
        indexes = [models.Index(name="requested_by_outcome", fields=["outcome", "request"])]

    def __str__(self) -> str:
        return self.evidence.cell_id

    @property
    def is_pending(self) -> bool:
        return self.outcome == Outcome.PENDING

    @property
    def is_covered(self) -> bool:
        return self.evidence.verdict != Verdict.NOT_COVERED

    @property
    def awaits_silence(self) -> bool:
        """Whether silence would coordinate it."""
        return self.is_pending and self.is_covered

    @property
    def border_dbuv_m(self) -> float | None:
        """The highest field on the border with the request's neighbour, judged or not."""
        if self.evidence.version_id:
            return self.evidence.border_dbuv_m
        facing = (b for b in self.evidence.unassessed if b.country == self.request.neighbour)
        return next((border.dbuv_m for border in facing), None)

    @property
    def code_limit(self) -> str:
        """The codes that the cell must keep to, which no outcome lifts (§2.2); "" for any."""
        evidence, limits = self.evidence, self.evidence.assessment.judgement.limits
        if self.outcome in (Outcome.REFUSED, Outcome.WITHDRAWN):
            return ""
        if limits is None or limits.all_codes is None:
            return ""
        if (evidence.border_dbuv_m or 0) <= limits.all_codes:
            return ""
        assert self.request.terms
        sets = self.request.terms.preferential_sets(evidence.country, evidence.cell.technology)
        return ", ".join(f"{each.first}–{each.last}" for each in sets)

    @property
    def ruling(self) -> Ruling:
        return self.ruling_with(self.outcome, self.outcome_on, self.outcome_text)

    @ruling.setter
    def ruling(self, ruling: Ruling) -> None:
        self.outcome, self.outcome_on = ruling.outcome, ruling.dated
        self.outcome_text, self.max_erp_dbw = ruling.text, ruling.max_erp_dbw
        self.conditions = ruling.conditions.to_json()


class Answer(AppendOnly, WithLimits):
    """What an office said of one cell. Whether it counts is for `rules.outcomes` to say."""

    cell = models.ForeignKey(RequestedCell, models.PROTECT, related_name="answers")
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=30)
    dated = models.DateField()
    text = models.TextField(blank=True)
    # A correction of our own record, as against a second reply from the other office.
    voids_earlier = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("outcome", Outcome)]

    def __str__(self) -> str:
        return f"{self.outcome} on {self.dated}"

    @property
    def ruling(self) -> Ruling:
        return self.ruling_with(self.outcome, self.dated, self.text)
