"""What a complaint of harmful interference must rest on (§3.4)."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from coordination.rules.arrangement import MeasurementRule
from coordination.rules.bands import Band
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

MOST_MEASUREMENTS = 1000
# A mast's height is known to a decimetre at best.
HEIGHT_TOLERANCE_M = 0.05

_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "height_m": (0, 500),
    "field_dbuv_m": (-30, 160),
    "frequency_mhz": (30, 4000),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Sample:
    """One reading of field strength."""

    latitude: float
    longitude: float
    height_m: float
    field_dbuv_m: float
    frequency_mhz: float | None = None
    measured_at: datetime | None = None

    @property
    def place(self) -> tuple[float, float]:
        return self.latitude, self.longitude


@dataclass(frozen=True, slots=True)
class Basis:
    """The readings that count, summed up."""

    rule: MeasurementRule
    readings: int
    points: int
    span_m: float
    median_dbuv_m: float | None

    @property
    def shortfalls(self) -> list[str]:
        rule = self.rule
        if not self.readings:
            lack = _("No measurement of this frequency was made %(height)g m above ground.")
            return [lack % {"height": rule.height_m}]
        lacks = []
        if self.points < rule.least_points:
            lack = _("Different points measured: %(found)d. At least %(least)d are needed.")
            lacks.append(lack % {"found": self.points, "least": rule.least_points})
        if self.span_m < rule.least_span_m:
            lack = _(
                "The points span %(found)d m along the border. At least %(least)g m are needed."
            )
            lacks.append(lack % {"found": self.span_m, "least": rule.least_span_m})
        return lacks


def impossible_values(sample: Sample) -> list[Fault]:
    cause = _("%(value)g lies outside %(low)g to %(high)g.")
    return [
        Fault(cause % {"value": value, "low": low, "high": high}, name)
        for name, (low, high) in _RANGES.items()
        if (value := getattr(sample, name)) is not None and not low <= value <= high
    ]


def why_not_counted(sample: Sample, rule: MeasurementRule, block: Band) -> str:
    if round(abs(sample.height_m - rule.height_m), 6) > HEIGHT_TOLERANCE_M:
        return _("Not measured at %(height)g m") % {"height": rule.height_m}
    if sample.frequency_mhz and not block.contains(Band.around(sample.frequency_mhz, 0)):
        return _("Measured outside %(block)s") % {"block": block}
    return ""


def counted(samples: Iterable[Sample], rule: MeasurementRule, block: Band) -> list[Sample]:
    return [each for each in samples if not why_not_counted(each, rule, block)]


def median_of(fields_dbuv_m: Sequence[float]) -> float | None:
    """Of an even number, halfway between the middle two, in decibels."""
    return statistics.median(fields_dbuv_m) if fields_dbuv_m else None
