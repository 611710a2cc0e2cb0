"""What an assessment finds. Stored as evidence, so its texts are in English."""

from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from coordination.rules.cells import CellData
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
    method: str
    border: WorstPoint
    inner: WorstPoint
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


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

    def to_json(self) -> dict[str, Any]:
        return _ADAPTER.dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Assessment":
        return _ADAPTER.validate_python(stored)


_ADAPTER = TypeAdapter(Assessment)
