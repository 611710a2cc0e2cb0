"""Higher levels that operators agree between them, as a case (§4.1)."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import ClassVar, NamedTuple

import shapely
from django.db import models
from django.db.models import F, OuterRef, Q, Subquery
from django.utils.translation import gettext_lazy as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import AppendOnly
from coordination.models.cases import Case
from coordination.models.consents import Consent
from coordination.models.events import Event
from coordination.models.files import StoredFile
from coordination.models.operators import Operator
from coordination.rules.bands import Band
from coordination.rules.permissions import limits_of
from coordination.rules.validity import Conditions, Share
from coordination.rules.verdict import AgreedLevels


class StatedLevel(NamedTuple):
    km: float
    dbuv_m: float
    usual_dbuv_m: float | None


def _last_day_of(key: str | OuterRef) -> models.QuerySet:
    versions = ArrangementVersion.objects.filter(key=key).ever_in_force().order_by("-number")
    return versions.values_list("last_day", flat=True)[:1]


class OperatorArrangementManager(models.Manager["OperatorArrangement"]):
    def get_queryset(self) -> models.QuerySet["OperatorArrangement"]:
        """With all that validity is derived from, in a fixed number of queries."""
        return (
            super()  # type: ignore[no-redef]
            .get_queryset()
            .annotate(parent_last_day=Subquery(_last_day_of(OuterRef("version__key"))))
            # Not a join: rows then share a version, and its terms are parsed once.
            .prefetch_related("version", "consents", "participants__operator__rights")
        )


class OperatorArrangement(Case):
    """Operators' own levels in place of those of §2.1, by consent of both offices (§4.1)."""

    title = models.CharField(_("title"), max_length=200)
    version = models.ForeignKey(ArrangementVersion, models.PROTECT, related_name="+")
    low_mhz = models.FloatField()
    high_mhz = models.FloatField()
    # Well-known text in WGS84; blank where it applies everywhere.
    area_wkt = models.TextField(blank=True)
    # Null on a line for which the operators agreed no level of their own.
    border_dbuv_m = models.FloatField(null=True)
    inner_dbuv_m = models.FloatField(null=True)
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"), null=True)
    # The last day, where it was ended before its time.
    ended_after = models.DateField(null=True)
    signed_text = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    objects: ClassVar[OperatorArrangementManager] = OperatorArrangementManager()

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="range_runs_upward", condition=Q(low_mhz__lt=F("high_mhz"))
            ),
            models.CheckConstraint(
                name="term_runs_forward",
                condition=Q(last_day=None) | Q(last_day__gte=F("first_day")),
            ),
        ]

    @property
    def band(self) -> Band:
        return Band(self.low_mhz, self.high_mhz)

    @property
    def receive_band(self) -> Band:
        return self.band.shifted(-self.version.terms.duplex_spacing_mhz)

    @property
    def area(self) -> shapely.Geometry | None:
        return shapely.from_wkt(self.area_wkt) if self.area_wkt else None

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Latitude and longitude of each, without the first again at the end."""
        return [(lat, lon) for lon, lat in shapely.get_coordinates(self.area).tolist()[:-1]]

    @property
    def is_withdrawn(self) -> bool:
        return self.ended_after is not None and self.ended_after < self.first_day

    @property
    def levels(self) -> AgreedLevels:
        return AgreedLevels(self.reference, self.border_dbuv_m, self.inner_dbuv_m)

    @property
    def stated_levels(self) -> list[StatedLevel]:
        """On each line that it names, beside the highest limit that a rule sets there."""
        terms = self.version.terms
        width = terms.reference_bandwidth_mhz
        usual = [limits_of(rule, width) for rule in terms.permissions]
        return [
            StatedLevel(km, level, max((each[km] for each in usual if km in each), default=None))
            for km, level in self.levels.by_line(terms, width).items()
        ]

    @cached_property
    def parent_last_day(self) -> date | None:
        """Of the administrations' arrangement, once cancelled. The manager fills it in."""
        return _last_day_of(self.version.key).get()

    @property
    def conditions(self) -> Conditions:
        shares = [each.share for each in self.participants.all()]
        return replace(self.conditions_but_rights, shares=shares)

    @property
    def conditions_but_rights(self) -> Conditions:
        """Enough to tell whether it still awaits consent, and far less to load."""
        last_days = (self.last_day, self.ended_after, self.parent_last_day)
        return Conditions(
            first_day=self.first_day,
            last_day=min(filter(None, last_days), default=date.max),
            countries=self.version.terms.countries,
            answers=Consent.that_count(self),
            shares=(),
        )


class Participant(models.Model):
    """An operator and one transmit range that it takes part with."""

    arrangement = models.ForeignKey(
        OperatorArrangement, models.PROTECT, related_name="participants"
    )
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="participations")
    low_mhz = models.FloatField()
    high_mhz = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.operator} ({self.operator.country}), {self.band}"

    @property
    def band(self) -> Band:
        return Band(self.low_mhz, self.high_mhz)

    @property
    def share(self) -> Share:
        holdings = [right.holding for right in self.operator.rights.all()]
        return Share(self.operator.name, self.band, holdings)


class ConsentRecord(AppendOnly):
    """The PDF of the consents as they stood after one event. It is never rendered again."""

    arrangement = models.ForeignKey(OperatorArrangement, models.PROTECT, related_name="records")
    cause = models.OneToOneField(Event, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.file.name
