"""Judging a cell on file once more, to check its evidence or to try a change. Nothing is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from coordination.models.evidence import Evidence, assessor_for
from coordination.radio.comparison import fields_at
from coordination.radio.results import Assessment
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput
from coordination.services.agreed_levels import agreed_levels_on
from coordination.services.assessments import assess

# Two processors may round the last bits differently.
SAME_DB = 1e-6
# Among hills, two versions of the search may settle on points that differ by this much.
SEARCH_DB = 0.1


class Input(NamedTuple):
    name: str
    then: str
    now: str

    @property
    def differs(self) -> bool:
        return self.then != self.now


@dataclass(frozen=True, slots=True)
class Recomputation:
    today: Evidence
    inputs: list[Input]
    is_same_today: bool
    # With the inputs that the evidence was made with, and today's software.
    is_repeatable: bool
    is_intact: bool


def recompute(evidence: Evidence) -> Recomputation:
    [candidates] = assess([evidence.cell])
    alike = [each for each in candidates if each.neighbour == evidence.neighbour]
    today = (alike or candidates)[0]
    inputs = zip(_inputs(evidence), _inputs(today), strict=True)
    return Recomputation(
        today=today,
        inputs=[Input(name, then, now) for (name, then), (_name, now) in inputs],
        is_same_today=_bears_out(evidence, today.assessment, today),
        is_repeatable=_bears_out(evidence, _repeated(evidence), evidence),
        is_intact=evidence.computed_digest() == evidence.digest,
    )


def what_if(evidence: Evidence, changed: CellData) -> Evidence:
    """Judged as the evidence was, so that any difference comes from the change alone."""
    if faults := impossible_values(changed):
        raise BadInput(faults)
    assessor = assessor_for(evidence)
    judged_on = date.fromisoformat(evidence.provenance.judged_on)
    [[assessment]] = assessor.assess([changed], agreed_levels_on(judged_on))
    # This assessor knows one arrangement and that day's map, so the evidence names the borders.
    now = {border.country: border for border in assessment.unassessed}
    unassessed = tuple(
        now.get(each.country, replace(each, dbuv_m=None)) for each in evidence.unassessed
    )
    assessment = replace(assessment, unassessed=unassessed)
    versions = {evidence.version.key: evidence.version} if evidence.version else {}
    return Evidence.of(assessment, assessor.setting, versions, judged_on)


def _repeated(evidence: Evidence) -> Assessment:
    agreed = evidence.assessment.judgement.agreed
    cell = evidence.cell
    if evidence.assessment.prediction is None:
        # In the first release, beamwidths did not stand in for an unknown pattern.
        cell = replace(cell, beamwidth_deg=None, vertical_beamwidth_deg=None)
    [[assessment]] = assessor_for(evidence).judge(
        [cell], lambda _cell, _arrangement: [agreed] if agreed else []
    )
    return assessment


def _bears_out(recorded: Evidence, found: Assessment, inputs: Evidence) -> bool:
    """Whether `found`, which was made with the inputs of `inputs`, is the recorded result.

    With terrain, the search may have improved since. The recorded points must then still have
    exactly their recorded fields, and the points found now be within the search's accuracy.
    """
    then = recorded.assessment
    if _agree(then, found, SAME_DB):
        return True
    if not (recorded.provenance.terrain_digest and _agree(then, found, SEARCH_DB)):
        return False
    if then.prediction is None or inputs.version is None:
        return False
    points = then.prediction.points
    places = [(point.latitude, point.longitude) for point in points]
    now = fields_at(assessor_for(inputs), recorded.cell, inputs.version.terms, places)
    return all(abs(db - at.field_dbuv_m) <= SAME_DB for db, at in zip(now, points, strict=True))


def _agree(one: Assessment, other: Assessment, within_db: float) -> bool:
    ours, theirs = _figures(one), _figures(other)
    return (
        one.judgement.verdict == other.judgement.verdict
        and one.judgement.code_allowed == other.judgement.code_allowed
        and len(ours) == len(theirs)
        and all(abs(a - b) <= within_db for a, b in zip(ours, theirs, strict=True))
    )


def _figures(assessment: Assessment) -> list[float]:
    prediction, margin_db = assessment.prediction, assessment.judgement.margin_db
    fields = [point.field_dbuv_m for point in prediction.points] if prediction else []
    return fields if margin_db is None else [*fields, margin_db]


def _inputs(evidence: Evidence) -> Iterator[tuple[str, str]]:
    made_with, agreed = evidence.provenance, evidence.assessment.judgement.agreed
    prediction = evidence.assessment.prediction
    yield _("Arrangement"), made_with.arrangement_digest
    yield _("Border and sea"), made_with.geography_digest
    yield _("Terrain"), made_with.terrain_digest
    yield _("Antenna pattern"), made_with.pattern_digest
    yield _("Surroundings"), made_with.environment
    yield _("Clutter at the receiver"), _metres(made_with.receiver_clutter_m)
    yield _("Clutter at the transmitter"), _metres(made_with.transmitter_clutter_m)
    yield _("Operator arrangement relied on"), agreed.reference if agreed else ""
    yield _("Method"), prediction.method if prediction else ""
    yield _("Software"), made_with.software_version


def _metres(height_m: float | None) -> str:
    return "" if height_m is None else f"{height_m:g} m"
