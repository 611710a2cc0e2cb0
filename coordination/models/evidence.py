"""One cell's assessment toward one neighbour, stored with its inputs under a digest."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, date
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from coordination import __version__
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import AppendOnly, digest_of, one_of
from coordination.models.geography import kept_geography
from coordination.models.patterns import kept_pattern
from coordination.models.terrain import kept_terrain
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.radio.results import Assessment, Unassessed
from coordination.radio.setting import Setting, Surroundings
from coordination.radio.unassessed import nearby_borders
from coordination.rules.cells import CellData
from coordination.rules.countries import country_name
from coordination.rules.explanation import code_rule
from coordination.rules.findings import Finding, finding_of
from coordination.rules.phrases import worded
from coordination.rules.verdict import Verdict

_COPIED = (
    *("cell_id", "site_name", "operator", "country", "neighbour"),
    *("verdict", "border_dbuv_m", "inner_dbuv_m", "margin_db"),
)


@dataclass(frozen=True, slots=True)
class Provenance:
    """What a result was made with, besides the cell. A digest is "" for what was not used."""

    judged_on: str
    software_version: str
    arrangement_digest: str
    geography_digest: str
    terrain_digest: str
    pattern_name: str
    pattern_digest: str
    environment: str
    receiver_clutter_m: float | None
    transmitter_clutter_m: float | None

    @property
    def surroundings(self) -> Surroundings:
        return Surroundings(self.environment, self.receiver_clutter_m, self.transmitter_clutter_m)


class Evidence(AppendOnly):
    """One cell's assessment toward one neighbour, with all that is needed to repeat it."""

    result = models.JSONField()
    stored_provenance = models.JSONField()
    version = models.ForeignKey(ArrangementVersion, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64)
    made_at = models.DateTimeField(default=timezone.now)

    # Copied from `result`, for lists to filter and sort by.
    cell_id = models.CharField(max_length=100)
    site_name = models.CharField(max_length=200)
    operator = models.CharField(max_length=200)
    country = models.CharField(max_length=3)
    neighbour = models.CharField(max_length=3)
    verdict = models.CharField(max_length=30)
    border_dbuv_m = models.FloatField(null=True)
    inner_dbuv_m = models.FloatField(null=True)
    margin_db = models.FloatField(null=True)

    class Meta:
        constraints = [one_of("verdict", Verdict)]

    def __str__(self) -> str:
        return self.cell_id

    def get_absolute_url(self) -> str:
        return reverse("evidence-detail", args=[self.pk])

    @classmethod
    def of(
        cls,
        assessment: Assessment,
        setting: Setting,
        versions: Mapping[str, ArrangementVersion],
        on: date,
    ) -> "Evidence":
        """Sealed with its digest, and not yet saved."""
        cell, prediction = assessment.cell, assessment.prediction
        version = versions.get(assessment.arrangement_key)
        evidence = cls(
            result=assessment.to_json(),
            stored_provenance=asdict(_provenance(cell, setting, version, on)),
            version=version,
            cell_id=cell.cell_id[:100],
            site_name=cell.site_name[:200],
            operator=cell.operator[:200],
            country=cell.country[:3],
            neighbour=assessment.neighbour,
            verdict=assessment.judgement.verdict.value,
            border_dbuv_m=prediction.border_dbuv_m if prediction else None,
            inner_dbuv_m=prediction.inner_dbuv_m if prediction else None,
            margin_db=assessment.judgement.margin_db,
        )
        evidence.assessment = assessment
        evidence.digest = evidence.computed_digest()
        return evidence

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment.from_json(self.result)

    @property
    def cell(self) -> CellData:
        return self.assessment.cell

    @property
    def provenance(self) -> Provenance:
        return Provenance(**self.stored_provenance)

    @property
    def finding(self) -> Finding:
        return finding_of(self.verdict, self.margin_db, self.neighbour)

    @property
    def verdict_label(self) -> str:
        """Such as "Free toward Estonia". Show `unassessed` with it."""
        name = country_name(self.neighbour)
        if name == self.neighbour and self.version:
            name = self.version.terms.party(self.neighbour).label
        return self.finding.toward(name)

    @cached_property
    def unassessed(self) -> tuple[Unassessed, ...]:
        """Evidence sealed without them gets the distances to the borders that it did not judge."""
        if "unassessed" in self.result:
            return self.assessment.unassessed
        judged_toward = []
        if self.version_id:
            made_with = kept_geography(self.provenance.geography_digest)
            judged_toward = made_with.neighbours_of(self.country)
        return nearby_borders(self.cell, judged_toward, bundled_geography())

    @property
    def borders_to_ask_across(self) -> list[Unassessed]:
        """For a cell under no arrangement: those with a field to show, the nearest first."""
        if self.version_id or self.verdict != Verdict.NOT_COVERED:
            return []
        return [each for each in self.unassessed if each.dbuv_m is not None]

    @property
    def can_be_requested(self) -> bool:
        """A request needs a field as its evidence."""
        return self.margin_db is not None or bool(self.borders_to_ask_across)

    @property
    def unassessed_note(self) -> str:
        return " ".join(border.note for border in self.unassessed)

    @property
    def why(self) -> str:
        """The reason for the verdict, with its clause, in the reader's language."""
        if self.assessment.reason or self.version is None:
            return worded(self.assessment.reason)
        return self.assessment.why(self.version.terms)

    @property
    def code_rule(self) -> str:
        if self.assessment.prediction is None or self.version is None:
            return ""
        return code_rule(self.cell, self.assessment.judgement, self.version.terms)

    def sealed_content(self) -> dict[str, Any]:
        """All that the digest covers."""
        return {
            "result": self.result,
            "provenance": self.stored_provenance,
            "summary": {name: getattr(self, name) for name in _COPIED},
            "made_at": self.made_at.astimezone(UTC).isoformat(),
        }

    def computed_digest(self) -> str:
        """Differs from `digest` if the row was altered."""
        return digest_of(self.sealed_content())


def assessor_for(evidence: Evidence) -> Assessor:
    """As it was when the evidence was made, whatever the office has loaded since."""
    made_with = evidence.provenance
    patterns = {}
    if made_with.pattern_digest:
        pattern = kept_pattern(made_with.pattern_name, made_with.pattern_digest)
        patterns[evidence.cell.antenna_pattern] = pattern
    return Assessor(
        [evidence.version.terms] if evidence.version else [],
        kept_geography(made_with.geography_digest),
        terrain=kept_terrain(made_with.terrain_digest),
        patterns=patterns,
        surroundings=made_with.surroundings,
    )


def _provenance(
    cell: CellData, setting: Setting, version: ArrangementVersion | None, on: date
) -> Provenance:
    pattern = setting.patterns.get(cell.antenna_pattern) if cell.antenna_pattern else None
    return Provenance(
        judged_on=on.isoformat(),
        software_version=__version__,
        arrangement_digest=version.digest if version else "",
        geography_digest=setting.geography.digest,
        terrain_digest=setting.terrain.digest if setting.terrain else "",
        pattern_name=pattern.name if pattern else "",
        pattern_digest=pattern.digest if pattern else "",
        environment=setting.surroundings.environment,
        receiver_clutter_m=setting.surroundings.receiver_clutter_m,
        transmitter_clutter_m=setting.surroundings.transmitter_clutter_m,
    )
