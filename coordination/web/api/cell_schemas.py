"""A cell's data, and what an assessment says of it."""

from dataclasses import fields
from typing import Any, Literal

from django.utils import translation
from ninja import Field, Schema
from pydantic import ValidationInfo, create_model, field_validator

from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.values import Unreadable
from coordination.models.evidence import Evidence
from coordination.rules.cells import CellData
from coordination.rules.columns import heading_of
from coordination.rules.findings import Finding
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.rows import evidence_row
from coordination.web.api.inputs import Input


class _Spellings(Input):
    @field_validator("country", "technology", "polarisation", check_fields=False)
    @classmethod
    def _as_in_a_file(cls, text: str, info: ValidationInfo) -> Any:
        """Left as typed, "lte" would be a technology that no arrangement covers."""
        try:
            return MEANINGS[str(info.field_name)].parse(text) if text else ""
        except Unreadable as problem:
            raise ValueError(str(problem)) from problem


with translation.override("en"):
    _ITEMS: dict[str, Any] = {
        # Strict, or `true` would pass for 1 dBW. A date has to come as text.
        each.name: (
            each.type,
            Field(each.default, title=heading_of(each.name), strict=each.name != "in_service"),
        )
        for each in fields(CellData)
    }

CellIn = create_model("CellIn", __base__=_Spellings, **_ITEMS)


class LineField(Schema):
    """The highest field on one of the arrangement's lines. 0 km is the border."""

    km: float
    dbuv_m: float


class UnassessedBorder(Schema):
    """A border within 50 km toward which no arrangement covers the cell's band."""

    country: str
    distance_km: float
    dbuv_m: float | None = Field(description="The highest field on it, for information.")


class ResultRow(Schema):
    """One cell toward one neighbour. Figures are unrounded, and null where there are none."""

    cell_id: str
    site_name: str
    operator: str
    country: str
    neighbour: str
    verdict: Verdict
    code_allowed: bool | None
    margin_db: float | None
    border_dbuv_m: float | None
    border_km: float | None
    border_bearing_deg: float | None
    border_latitude: float | None
    border_longitude: float | None
    inner_dbuv_m: float | None
    inner_km: float | None
    inner_bearing_deg: float | None
    inner_latitude: float | None
    inner_longitude: float | None
    border_limit_dbuv_m: float | None
    inner_limit_dbuv_m: float | None
    all_codes_limit_dbuv_m: float | None
    worst_line: Literal["border", "inner", "further"] | None
    clause: str
    reason: str
    code_rule: str
    method: str
    assumptions: list[str]
    warnings: list[str]
    lines: list[LineField]
    unassessed: list[UnassessedBorder]
    finding: Finding = Field(description="The verdict, with `not_covered` told apart.")


def row_of(evidence: Evidence) -> dict[str, Any]:
    return evidence_row(evidence)


class Assessed(Schema):
    """Anything that rests on a piece of evidence."""

    evidence_id: int = Field(description="Give this to draft a request.")
    cell: CellData = Field(validation_alias="evidence.cell")
    result: ResultRow

    @staticmethod
    def resolve_result(row: Any) -> dict[str, Any]:
        return row_of(row.evidence)
