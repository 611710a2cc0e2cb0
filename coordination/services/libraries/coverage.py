"""How well the terrain in use covers the lines on which cells are judged."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from coordination.models.geography import kept_geography
from coordination.models.terrain import kept_terrain
from coordination.radio.lines import lines_at
from coordination.radio.terrain_coverage import Coverage, coverage_of
from coordination.rules.faults import Refusal
from coordination.services.assessments import current_assessor


class LineCoverage(NamedTuple):
    name: str
    coverage: Coverage


def terrain_coverage() -> Iterator[LineCoverage]:
    """Of each border, and of the inner lines on either side of it."""
    assessor = current_assessor()
    geography, terrain = assessor.setting.geography, assessor.setting.terrain
    if terrain is None:
        return
    spans = {(*each.countries, km) for each in assessor.arrangements for km in each.lines_km}
    for one, other, km in sorted(spans):
        names = {"one": geography.name_of(one), "other": geography.name_of(other), "km": km}
        sides = [(_("Border of %(one)s and %(other)s"), one, other)]
        if km:
            sides = [
                (_("%(km)g km line in %(other)s"), one, other),
                (_("%(km)g km line in %(one)s"), other, one),
            ]
        for name, country, neighbour in sides:
            if found := _coverage(terrain.digest, geography.digest, country, neighbour, km):
                yield LineCoverage(name % names, found)


@lru_cache(maxsize=16)
def _coverage(
    terrain_digest: str, geography_digest: str, country: str, neighbour: str, km: float
) -> Coverage | None:
    terrain, geography = kept_terrain(terrain_digest), kept_geography(geography_digest)
    assert terrain is not None
    try:
        lines = lines_at(geography, country, neighbour, (km,))
    except Refusal:
        # The arrangement may be on file before its border is.
        return None
    return coverage_of(terrain, geography, lines, 0)
