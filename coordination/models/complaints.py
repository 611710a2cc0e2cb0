"""Interference cases and their measurements (§3.4, §3.5)."""

from dataclasses import fields

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import one_of
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.requests import Direction
from coordination.rules.bands import Band
from coordination.rules.interference import Stage
from coordination.rules.measurements import Sample


class Complaint(Case):
    """A case of harmful interference (§3.4, §3.5). Outgoing where we suffer it."""

    direction = models.CharField(_("direction"), max_length=10, choices=Direction)
    version = models.ForeignKey(ArrangementVersion, models.PROTECT, related_name="+")
    subject = models.CharField(_("subject"), max_length=200)
    their_reference = models.CharField(max_length=80, blank=True)
    frequency_mhz = models.FloatField(_("frequency (MHz)"))
    bandwidth_mhz = models.FloatField(_("bandwidth (MHz)"))
    # What a scanner decoded of the interfering signal, if anything.
    technology = models.CharField(max_length=20, blank=True)
    code = models.PositiveSmallIntegerField(null=True)
    # What staff wrote for Appendix 10, by its letters.
    items = models.JSONField(default=dict)

    stage = models.CharField(_("stage"), max_length=20, db_index=True)
    reported_on = models.DateField(_("reported"), null=True)
    acknowledged_on = models.DateField(null=True)
    last_step_on = models.DateField(_("last step"))

    class Meta:
        constraints = [one_of("direction", Direction), one_of("stage", Stage)]

    @property
    def is_outgoing(self) -> bool:
        return self.direction == Direction.OUTGOING

    @property
    def block(self) -> Band:
        return Band.around(self.frequency_mhz, self.bandwidth_mhz)

    @property
    def source_country(self) -> str:
        return (
            self.neighbour if self.is_outgoing else self.version.terms.neighbour_of(self.neighbour)
        )

    @property
    def status(self) -> Stage:
        return Stage(self.stage)


class Measurement(models.Model):
    """A reading is never changed: a wrong one is struck out, and stays on file."""

    complaint = models.ForeignKey(Complaint, models.PROTECT, related_name="measurements")
    latitude = models.FloatField()
    longitude = models.FloatField()
    height_m = models.FloatField()
    field_dbuv_m = models.FloatField()
    frequency_mhz = models.FloatField(null=True)
    measured_at = models.DateTimeField(null=True)
    struck_by = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return (
            f"{self.field_dbuv_m:g} dB(µV/m) at {self.latitude:.5f}, {self.longitude:.5f}, "
            f"{self.height_m:g} m"
        )

    @property
    def sample(self) -> Sample:
        return Sample(**{each.name: getattr(self, each.name) for each in fields(Sample)})
