"""What an operator could change to get a better verdict. Every figure is rounded the safe way."""

import math
from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Floats, Indices
from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel, sites_of
from coordination.radio.predictions import lines_for, predict
from coordination.radio.results import Assessment, Prediction
from coordination.radio.setting import Setting
from coordination.rules.arrangement import Arrangement, CodeSet
from coordination.rules.cells import CellData
from coordination.rules.permissions import Weighing, weigh
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Verdict

MOST_EXTRA_TILT_DEG = 15
# Keeps a figure that lands on a limit from crossing it by a rounding error.
SAFETY_DB = 1e-9
ABOVE_A_LIMIT = (Verdict.COORDINATE, Verdict.OPERATOR_ARRANGEMENT)
# The first points at which tilts are tried: about 2° apart as seen from the mast.
SPACING_SHARE = 0.04
WIDEST_SPACING_KM = 20


@dataclass(frozen=True, slots=True)
class Advice:
    """Each item holds on its own, but may rest on a preferential code: see `own_margin_db`."""

    # None, here and below, where the cell meets the conditions of no rule that would do it.
    erp_without_coordination_dbw: float | None
    # With it the cell is free: any code, and no coordination.
    erp_for_any_code_dbw: float | None
    # What ends the need for coordination or, where there is none, makes the cell free.
    extra_downtilt_deg: float | None
    # The item of the cell to add it to. A pattern file fixes the electrical tilt.
    downtilt_column: str
    # One sentence that says what the tilt achieves, or why none does.
    downtilt_note: str
    preferential_sets: tuple[CodeSet, ...]
    # The tilt does it only with a preferential code, which the cell lacks.
    downtilt_needs_code: bool = False


def erp_ceilings(assessment: Assessment) -> tuple[float | None, float | None] | None:
    """The highest e.r.p. that needs no coordination, and the highest that leaves the cell free.

    None where no change could help: the cell is free, not covered, or without figures.
    """
    prediction, judgement = assessment.prediction, assessment.judgement
    if prediction is None or judgement.verdict in (Verdict.FREE, Verdict.NOT_COVERED):
        return None
    erp_dbw, limits = assessment.cell.erp_dbw, judgement.limits
    assert erp_dbw is not None
    assert limits is not None
    margin_db = judgement.margin_db if judgement.has_open_rule else None
    free_margin_db = judgement.free_margin_db
    if judgement.rule is None and free_margin_db is None and margin_db is not None:
        # Evidence of the first release, which did not keep it.
        free_margin_db = min(margin_db, (limits.all_codes or 0) - (prediction.border_dbuv_m or 0))
    uncoordinated, free = (
        None if db is None else _tenth_below(erp_dbw + db) for db in (margin_db, free_margin_db)
    )
    return uncoordinated, free


def rule_met(assessment: Assessment, arrangement: Arrangement) -> Weighing | None:
    """Of the rules whose conditions the cell meets as it is, the one with the most room."""
    met = (each for each in _weighings(assessment, arrangement) if not each.unmet)
    return max(met, key=lambda each: each.margin_db, default=None)


def own_margin_db(assessment: Assessment, arrangement: Arrangement) -> float | None:
    """The margin on the cell's own code, where the stated one rests on a preferential code.

    None where it does not, and minus infinity where no rule admits the cell's own code.
    """
    cell, weighings = assessment.cell, _weighings(assessment, arrangement)
    if not (weighings and arrangement.preferential_sets(cell.country, cell.technology)):
        return None
    stated, met = weighings[assessment.judgement.rule or 0], rule_met(assessment, arrangement)
    own_db = met.margin_db if met else -math.inf
    return own_db if stated.is_open and own_db < stated.margin_db else None


def advise(assessor: Assessor, assessment: Assessment) -> Advice | None:
    """None in the same cases as `erp_ceilings`."""
    if (ceilings := erp_ceilings(assessment)) is None:
        return None
    cell, prediction = assessment.cell, assessment.prediction
    assert prediction is not None
    arrangement = assessor.arrangement(assessment.arrangement_key)
    needs_coordination = assessment.judgement.verdict in ABOVE_A_LIMIT
    goals = _goals(assessment, arrangement, any_code=not needs_coordination)
    found = _least_extra_tilt(cell, prediction, goals, arrangement, assessor.setting)
    extra_deg, needs_code = None, False
    if found:
        extra_deg, after = found
        weighings = weigh(cell, arrangement, after.fields(arrangement))
        needs_code = not any(each.holds for each in weighings)
    note = _tilt_note(cell, extra_deg, needs_coordination=needs_coordination)
    if needs_code:
        note += " " + _("That is with a preferential code.")
    return Advice(
        *ceilings,
        extra_downtilt_deg=extra_deg,
        downtilt_column=cell.tilt_column,
        downtilt_note=note,
        preferential_sets=tuple(arrangement.preferential_sets(cell.country, cell.technology)),
        downtilt_needs_code=needs_code,
    )


def tilted(cell: CellData, extra_deg: float) -> CellData:
    return cell.tilted(extra_deg)


def _weighings(assessment: Assessment, arrangement: Arrangement) -> list[Weighing]:
    prediction = assessment.prediction
    return weigh(assessment.cell, arrangement, prediction.fields(arrangement)) if prediction else []


def _goals(assessment: Assessment, arrangement: Arrangement, *, any_code: bool) -> Floats:
    """The limits of each rule that would do, in a row with a column for each line."""
    limits = assessment.judgement.limits
    assert limits is not None
    kms = arrangement.lines_km
    goals = np.array(
        [
            [each.limits.get(km, np.inf) for km in kms]
            for each in _weighings(assessment, arrangement)
            if each.is_open and not (any_code and each.rule.when.code)
        ]
    ).reshape(-1, len(kms))
    if any_code and limits.all_codes is not None:
        goals[:, 0] = np.minimum(goals[:, 0], limits.all_codes)
    return goals


def _tenth_below(dbw: float) -> float:
    return math.floor((dbw - SAFETY_DB) * 10) / 10


def _tilt_counts(cell: CellData) -> bool:
    if cell.antenna_pattern:
        return cell.azimuth_deg is not None
    return bool(cell.vertical_beamwidth_deg)


def _least_extra_tilt(
    cell: CellData,
    prediction: Prediction,
    goals: Floats,
    arrangement: Arrangement,
    setting: Setting,
) -> tuple[float, Prediction] | None:
    """Finds the least extra tilt that reaches a goal, with the prediction at that tilt.

    More tilt is not always better (side lobes, a border at the mast's foot), so no bisection.
    Every tilt that fails at a point is struck out at little cost. The least that remains is
    searched in full; if it fails too, its worst points strike out more.
    """
    if not (_tilt_counts(cell) and len(goals)):
        return None
    lines = lines_for(cell.country, arrangement, setting)

    def passing(extras: list[float], points: Indices) -> list[float]:
        if not extras:
            return []
        versions = [tilted(cell, extra) for extra in extras]
        model = FieldModel(versions, lines.receivers, arrangement.reception, setting)
        over_db = model.everywhere(points)[:, None] - goals[:, lines.line[points]]
        excess_db = over_db.max(axis=2).min(axis=1)
        return [extra for extra, db in zip(extras, excess_db, strict=True) if db <= 0]

    extras = [tenths / 10 for tenths in range(1, 10 * MOST_EXTRA_TILT_DEG + 1)]
    extras = passing(extras, lines.worst_points(prediction))
    extras = passing(extras, lines.thinned(sites_of([cell]), SPACING_SHARE, WIDEST_SPACING_KM))
    while extras:
        [prediction] = predict([tilted(cell, extras[0])], arrangement, setting)
        if (goals >= [each.field_dbuv_m for each in prediction.points]).all(axis=1).any():
            return extras[0], prediction
        extras = passing(extras[1:], lines.worst_points(prediction))
    return None


def _tilt_note(cell: CellData, extra_deg: float | None, *, needs_coordination: bool) -> str:
    if not _tilt_counts(cell):
        if cell.antenna_pattern:
            return _("Mechanical downtilt earns nothing until an azimuth is declared.")
        return _("Downtilt earns nothing until a vertical beamwidth or a pattern is declared.")
    if extra_deg is None and needs_coordination:
        note = _("No extra downtilt up to %(degrees)g° ends the need for coordination.")
    elif extra_deg is None:
        note = _("No extra downtilt up to %(degrees)g° allows any code.")
    elif needs_coordination:
        note = _("%(degrees)g° more downtilt ends the need for coordination.")
    else:
        note = _("%(degrees)g° more downtilt allows any code.")
    note %= {"degrees": extra_deg or MOST_EXTRA_TILT_DEG}
    if cell.antenna_pattern:
        note += " " + _("This is mechanical tilt, since the pattern fixes the electrical tilt.")
    return note
