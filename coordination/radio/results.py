"""What an assessment finds. Stored as evidence, so its texts are in English."""

from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.countries import country_name
from coordination.rules.explanation import why
from coordination.rules.phrases import worded
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement


@dataclass(frozen=True, slots=True)
class Term:
    """One row of the way from e.r.p. to the final field. A point's terms add up to its field."""

    label: str
    db: float


@dataclass(frozen=True, slots=True)
class WorstPoint:
    field_dbuv_m: float
    latitude: float
    longitude: float
    distance_km: float
    bearing_deg: float
    sea_km: float
    at_sea: bool
    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Prediction:
    """The worst point of each line. `border` or `inner` is None where there is no such line."""

    method: str
    border: WorstPoint | None
    inner: WorstPoint | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    # On the lines beyond the inner one.
    further: tuple[WorstPoint, ...] = ()

    @property
    def points(self) -> list[WorstPoint]:
        """One for each of the arrangement's lines, nearest first."""
        return [each for each in (self.border, self.inner, *self.further) if each]

    @property
    def border_dbuv_m(self) -> float | None:
        return self.border.field_dbuv_m if self.border else None

    @property
    def inner_dbuv_m(self) -> float | None:
        return self.inner.field_dbuv_m if self.inner else None

    @property
    def further_dbuv_m(self) -> list[float]:
        return [each.field_dbuv_m for each in self.further]

    def fields(self, arrangement: Arrangement) -> dict[float, float]:
        """By the km of each line."""
        highest = (point.field_dbuv_m for point in self.points)
        return dict(zip(arrangement.lines_km, highest, strict=True))


@dataclass(frozen=True, slots=True)
class Unassessed:
    """A border near the cell toward which no arrangement covers its band."""

    country: str
    distance_km: float
    # The highest on that border, for information. None where nothing could be predicted.
    dbuv_m: float | None

    @property
    def note(self) -> str:
        """In the reader's language."""
        figures = {"country": country_name(self.country), "km": f"{self.distance_km:.1f}"}
        if self.dbuv_m is None:
            return _("Not assessed toward %(country)s, %(km)s km away.") % figures
        figures["field"] = f"{self.dbuv_m:z.1f}".replace("-", "−")
        note = _("Not assessed toward %(country)s, %(km)s km away: %(field)s dB(µV/m) there.")
        return note % figures


@dataclass(frozen=True, slots=True)
class Assessment:
    """One cell judged toward one neighbour. Out of band or country it has no figures."""

    cell: CellData
    judgement: Judgement
    arrangement_key: str = ""
    neighbour: str = ""
    prediction: Prediction | None = None
    # Why the cell is not covered, or what it lacks.
    reason: str = ""
    unassessed: tuple[Unassessed, ...] = ()

    def why(self, arrangement: Arrangement | None) -> str:
        """The reason for the verdict, with its clause, in the reader's language."""
        found = self.prediction
        if self.reason or found is None or arrangement is None:
            return worded(self.reason)
        fields = found.border_dbuv_m, found.inner_dbuv_m, found.further_dbuv_m
        return why(self.judgement, arrangement, *fields)

    def to_json(self) -> dict[str, Any]:
        return _ADAPTER.dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Assessment":
        return _ADAPTER.validate_python(stored)


_ADAPTER = TypeAdapter(Assessment)
