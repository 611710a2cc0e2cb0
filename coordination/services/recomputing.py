"""Judging a cell on file once more, to check its evidence or to try a change. Nothing is kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from coordination.models.evidence import Evidence, assessor_for
from coordination.radio.results import Assessment
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput
from coordination.services.assessments import assess
from coordination.services.operator_arrangements import agreed_levels_on

# Two processors may round the last bits differently.
SAME_DB = 1e-6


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
        is_same_today=_agree(evidence.assessment, today.assessment),
        is_repeatable=_agree(evidence.assessment, _repeated(evidence)),
        is_intact=evidence.computed_digest() == evidence.digest,
    )


def what_if(evidence: Evidence, changed: CellData) -> Evidence:
    """Judged as the evidence was, so that any difference comes from the change alone."""
    if faults := impossible_values(changed):
        raise BadInput(faults)
    assessor = assessor_for(evidence)
    judged_on = date.fromisoformat(evidence.provenance.judged_on)
    [[assessment]] = assessor.assess([changed], agreed_levels_on(judged_on))
    # This assessor knows one arrangement, so it would also name borders that others cover.
    countries = {border.country for border in evidence.unassessed}
    unassessed = tuple(each for each in assessment.unassessed if each.country in countries)
    assessment = replace(assessment, unassessed=unassessed)
    versions = {evidence.version.key: evidence.version} if evidence.version else {}
    return Evidence.of(assessment, assessor.setting, versions, judged_on)


def _repeated(evidence: Evidence) -> Assessment:
    agreed = evidence.assessment.judgement.agreed
    [[assessment]] = assessor_for(evidence).judge(
        [evidence.cell], lambda _cell, _arrangement: [agreed] if agreed else []
    )
    return assessment


def _agree(one: Assessment, other: Assessment) -> bool:
    ours, theirs = _figures(one), _figures(other)
    return (
        one.judgement.verdict == other.judgement.verdict
        and one.judgement.code_allowed == other.judgement.code_allowed
        and len(ours) == len(theirs)
        and all(abs(a - b) <= SAME_DB for a, b in zip(ours, theirs, strict=True))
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
