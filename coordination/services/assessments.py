"""Assesses cells with the office's arrangements, terrain and patterns, and stores the evidence."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.utils import translation

from coordination.models.arrangements import ArrangementVersion
from coordination.models.evidence import Evidence, assessor_for
from coordination.models.geography import KeptGeography, current_geography, kept_geography
from coordination.models.office import Office
from coordination.models.patterns import PatternLibrary
from coordination.models.terrain import terrain_in_use
from coordination.radio.assessor import Assessor, Surroundings
from coordination.radio.geography import Geography
from coordination.radio.results import Assessment
from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.coverage import why_outside
from coordination.rules.verdict import Judgement, Verdict
from coordination.services.agreed_levels import agreed_levels_on
from coordination.services.files import store

__all__ = [
    "assess",
    "assessor_for",
    "assessor_under",
    "current_assessor",
    "keep",
    "keep_geography",
    "no_longer_covered",
]

ROWS_AT_ONCE = 500


def current_assessor(on: date | None = None) -> Assessor:
    """With the arrangements in force on that day, and the libraries as they are now."""
    versions = ArrangementVersion.objects.in_force(on or Office.current().today())
    return assessor_under([version.terms for version in versions])


def assessor_under(arrangements: Sequence[Arrangement]) -> Assessor:
    """With the office's libraries and any terms at all, such as those of a proposed revision."""
    office = Office.current()
    return Assessor(
        arrangements,
        current_geography(),
        terrain=terrain_in_use(),
        patterns=PatternLibrary(),
        surroundings=Surroundings(
            office.receiver_environment, office.receiver_clutter_m, office.transmitter_clutter_m
        ),
    )


def assess(cells: Iterable[CellData], *, on: date | None = None) -> list[list[Evidence]]:
    """For each cell in order, unsaved evidence toward each neighbour, and always at least one."""
    day = on or Office.current().today()
    versions = {version.key: version for version in ArrangementVersion.objects.in_force(day)}
    assessor = assessor_under([version.terms for version in versions.values()])
    with translation.override("en"):
        assessed = assessor.assess(cells, agreed_levels_on(day))
    return [
        [Evidence.of(each, assessor.setting, versions, day) for each in toward_neighbours]
        for toward_neighbours in assessed
    ]


def no_longer_covered(cells: Iterable[tuple[CellData, str]]) -> list[Evidence]:
    """Each cell comes with a neighbour whose arrangement has ended, or no longer holds it."""
    day = Office.current().today()
    assessor, evidence, cells = current_assessor(day), [], list(cells)
    unassessed = assessor.unassessed([cell for cell, _neighbour in cells])
    for (cell, neighbour), borders in zip(cells, unassessed, strict=True):
        with_them = [each for each in assessor.arrangements if neighbour in each.countries]
        with translation.override("en"):
            reason = why_outside(cell, with_them)
        judgement = Judgement(Verdict.NOT_COVERED)
        found = Assessment(cell, judgement, neighbour=neighbour, reason=reason, unassessed=borders)
        evidence.append(Evidence.of(found, assessor.setting, {}, day))
    return evidence


def keep(evidence: Iterable[Evidence]) -> None:
    """Call inside `writing()`. Each row gets its primary key; rows that have one are left."""
    rows = [each for each in evidence if each.pk is None]
    for digest in {each.provenance.geography_digest for each in rows}:
        keep_geography(kept_geography(digest))
    Evidence.objects.bulk_create(rows, batch_size=ROWS_AT_ONCE)


def keep_geography(geography: Geography) -> KeptGeography:
    if kept := KeptGeography.objects.filter(digest=geography.digest).first():
        return kept
    file = store(f"geography-{geography.digest[:12]}.json.zz", geography.to_bytes())
    return KeptGeography.objects.create(digest=geography.digest, file=file)
