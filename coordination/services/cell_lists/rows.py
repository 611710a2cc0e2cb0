"""An assessment as one flat row, alike in the command's output, the API and exports."""

from dataclasses import replace
from operator import itemgetter
from typing import Any

from coordination.models.evidence import Evidence
from coordination.radio.results import Assessment, Unassessed, WorstPoint
from coordination.rules.arrangement import Arrangement
from coordination.rules.explanation import code_rule
from coordination.rules.findings import finding_of


def result_row(assessment: Assessment, arrangement: Arrangement | None) -> dict[str, Any]:
    """Always the same keys. Figures are unrounded, and None where the cell has none."""
    cell, judgement, prediction = assessment.cell, assessment.judgement, assessment.prediction
    limits = judgement.limits
    code, fields = "", {}
    if prediction and arrangement:
        code, fields = code_rule(cell, judgement, arrangement), prediction.fields(arrangement)
    return {
        "cell_id": cell.cell_id,
        "site_name": cell.site_name,
        "operator": cell.operator,
        "country": cell.country,
        "neighbour": assessment.neighbour,
        "verdict": judgement.verdict.value,
        "code_allowed": judgement.code_allowed,
        "margin_db": judgement.margin_db,
        **_point("border", prediction.border if prediction else None),
        **_point("inner", prediction.inner if prediction else None),
        "border_limit_dbuv_m": limits.border if limits else None,
        "inner_limit_dbuv_m": limits.inner if limits else None,
        "all_codes_limit_dbuv_m": limits.all_codes if limits else None,
        "worst_line": worst_line(assessment),
        "clause": judgement.clause,
        "reason": assessment.why(arrangement),
        "code_rule": code,
        "method": prediction.method if prediction else "",
        "assumptions": list(prediction.assumptions) if prediction else [],
        "warnings": list(prediction.warnings) if prediction else [],
        "lines": [{"km": km, "dbuv_m": field} for km, field in fields.items()],
        "unassessed": [
            {"country": each.country, "distance_km": each.distance_km, "dbuv_m": each.dbuv_m}
            for each in assessment.unassessed
        ],
        "finding": finding_of(judgement.verdict, judgement.margin_db, assessment.neighbour).value,
    }


def evidence_row(evidence: Evidence) -> dict[str, Any]:
    assessment = replace(evidence.assessment, unassessed=evidence.unassessed)
    return result_row(assessment, evidence.version.terms if evidence.version else None)


def unassessed_note(row: dict[str, Any]) -> str:
    return " ".join(Unassessed(**border).note for border in row["unassessed"])


def flattened(row: dict[str, Any]) -> list[Any]:
    """The row's values for a spreadsheet."""
    if "unassessed" in row:
        row = row | {"unassessed": unassessed_note(row)}
    if "lines" in row:
        lines = (f"{line['km']:g} km: {line['dbuv_m']:.2f}" for line in row["lines"])
        row = row | {"lines": "; ".join(lines)}
    return [" ".join(value) if isinstance(value, list) else value for value in row.values()]


def worst_line(assessment: Assessment) -> str | None:
    """The line that sets the margin: "border", "inner", or "further" for one beyond that."""
    return _worst(assessment)[0]


def worst_point(assessment: Assessment) -> WorstPoint | None:
    """The worst point of that line."""
    return _worst(assessment)[1]


def _worst(assessment: Assessment) -> tuple[str | None, WorstPoint | None]:
    prediction, limits = assessment.prediction, assessment.judgement.limits
    if not (prediction and limits):
        return None, None
    lines = [
        ("border", prediction.border, limits.border),
        ("inner", prediction.inner, limits.inner),
        *(("further", *each) for each in zip(prediction.further, limits.further, strict=True)),
    ]
    rooms = [
        (limit - point.field_dbuv_m, name, point)
        for name, point, limit in lines
        if point and limit is not None
    ]
    return min(rooms, key=itemgetter(0))[1:]


def _point(line: str, point: WorstPoint | None) -> dict[str, float | None]:
    return {
        f"{line}_dbuv_m": point.field_dbuv_m if point else None,
        f"{line}_km": point.distance_km if point else None,
        f"{line}_bearing_deg": point.bearing_deg if point else None,
        f"{line}_latitude": point.latitude if point else None,
        f"{line}_longitude": point.longitude if point else None,
    }
