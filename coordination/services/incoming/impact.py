"""What the neighbour's cells would do on our side: the ground over a level, and our own cells."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import shapely
from django.db.models import prefetch_related_objects
from shapely.geometry.base import BaseGeometry

from coordination.models.evidence import Evidence, assessor_for
from coordination.models.requests import RequestedCell
from coordination.radio.advice import own_margin_db, rule_met
from coordination.radio.comparison import fields_at
from coordination.radio.contours import exceeded_ground
from coordination.radio.geodesy import WGS84
from coordination.radio.geography import Town
from coordination.radio.results import Assessment
from coordination.rules.verdict import limits_for
from coordination.services.incoming.nearby import HomeCell
from coordination.services.incoming.study import Study

# Each takes 16,000 paths.
MOST_MAPPED = 30


@dataclass(frozen=True)
class Ground:
    """Our land on which a level is exceeded by any of the `mapped` worst of `exceeding` cells."""

    shape: BaseGeometry
    area_km2: float
    towns: list[Town]
    mapped: int
    exceeding: int


class Reached(NamedTuple):
    """One of our cells on overlapping frequencies, and the strongest of the neighbour's there."""

    home: HomeCell
    source: RequestedCell
    distance_km: float
    # None where the neighbour's cell lacks the data for it.
    field_dbuv_m: float | None
    # The neighbour's cells with its code.
    clashing: tuple[RequestedCell, ...] = ()


def ground_over_a_level(cells: Sequence[RequestedCell]) -> Ground:
    prefetch_related_objects([cell.evidence for cell in cells], "version")
    margins = {x.evidence: _on_its_own_code(x.evidence).judgement.margin_db or 0 for x in cells}
    over = [evidence for evidence, margin_db in margins.items() if margin_db < 0]
    worst = sorted(over, key=margins.__getitem__)[:MOST_MAPPED]
    shape = shapely.union_all([_ground_of(each, each.digest) for each in worst])
    towns = assessor_for(worst[0]).setting.geography.towns if worst else ()
    within = [each for each in towns if shapely.intersects_xy(shape, each.longitude, each.latitude)]
    area_m2 = sum(
        abs(WGS84.geometry_area_perimeter(shapely.orient_polygons(part))[0])
        for part in shapely.get_parts(shape)
    )
    within.sort(key=lambda town: -town.population)
    return Ground(shape, area_m2 / 1e6, within, len(worst), len(over))


@lru_cache(maxsize=4 * MOST_MAPPED)
def _ground_of(evidence: Evidence, _digest: str) -> BaseGeometry:
    """Kept, since the page and its map both ask."""
    return exceeded_ground(assessor_for(evidence), _on_its_own_code(evidence))


def _on_its_own_code(evidence: Evidence) -> Assessment:
    """The assessment with the limits that bind the cell, not those of a code that it lacks."""
    assessment, terms = evidence.assessment, evidence.version.terms if evidence.version else None
    if terms is None or own_margin_db(assessment, terms) is None:
        return assessment
    if (met := rule_met(assessment, terms)) is None:
        return assessment
    limits = limits_for(terms, evidence.cell.bandwidth_mhz or 0, met.number)
    judgement = replace(assessment.judgement, limits=limits, margin_db=met.margin_db)
    return replace(assessment, judgement=judgement)


def fields_on(study: Study) -> list[Reached]:
    """The field of one of the neighbour's cells at the site of each of ours near it."""
    evidence = study.cell.evidence
    places = list({(each.cell.latitude, each.cell.longitude) for each in study.nearby})
    fields = {}
    if places and evidence.version and evidence.assessment.prediction:
        found = fields_at(assessor_for(evidence), evidence.cell, evidence.version.terms, places)
        fields = dict(zip(places, found, strict=True))
    return [
        Reached(
            home,
            study.cell,
            distance_km,
            fields.get((home.latitude, home.longitude)),
            (study.cell,) if clashes else (),
        )
        for home, distance_km, clashes in study.nearby
    ]


def reached_by_operator(studies: Sequence[Study]) -> list[tuple[str, list[Reached]]]:
    """Each of our cells once: those with a code clash first, then by the field."""
    strongest: dict[int, Reached] = {}
    for each in (reached for study in studies for reached in fields_on(study)):
        if before := strongest.get(each.home.pk):
            clashing = before.clashing + each.clashing
            each = max(before, each, key=strength)._replace(clashing=clashing)
        strongest[each.home.pk] = each
    by_operator = defaultdict(list)
    for each in sorted(strongest.values(), key=lambda x: (not x.clashing, -strength(x))):
        by_operator[each.home.operator].append(each)
    return sorted(by_operator.items())


def strength(reached: Reached) -> float:
    return float("-inf") if reached.field_dbuv_m is None else reached.field_dbuv_m
