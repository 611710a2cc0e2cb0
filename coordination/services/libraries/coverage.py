"""How well the terrain in use covers the lines on which cells are judged."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from coordination.models.geography import kept_geography
from coordination.models.terrain import kept_terrain
from coordination.radio.lines import BORDER, INNER, lines_toward
from coordination.radio.terrain_coverage import Coverage, coverage_of
from coordination.rules.faults import Refusal
from coordination.services.assessments import current_assessor


class LineCoverage(NamedTuple):
    name: str
    coverage: Coverage


def terrain_coverage() -> Iterator[LineCoverage]:
    """Of each border, and of the inner line on either side of it."""
    assessor = current_assessor()
    geography, terrain = assessor.setting.geography, assessor.setting.terrain
    if terrain is None:
        return
    spans = {(*each.countries, each.levels.inner_line_km) for each in assessor.arrangements}
    for one, other, km in sorted(spans):
        names = {"one": geography.name_of(one), "other": geography.name_of(other), "km": km}
        for name, country, neighbour, line in (
            (_("Border of %(one)s and %(other)s"), one, other, BORDER),
            (_("%(km)g km line in %(other)s"), one, other, INNER),
            (_("%(km)g km line in %(one)s"), other, one, INNER),
        ):
            if found := _coverage(terrain.digest, geography.digest, country, neighbour, km, line):
                yield LineCoverage(name % names, found)


@lru_cache(maxsize=16)
def _coverage(
    terrain_digest: str, geography_digest: str, country: str, neighbour: str, km: float, line: int
) -> Coverage | None:
    terrain, geography = kept_terrain(terrain_digest), kept_geography(geography_digest)
    assert terrain is not None
    try:
        lines = lines_toward(geography, country, neighbour, km)
    except Refusal:
        # The arrangement may be on file before its border is.
        return None
    return coverage_of(terrain, geography, lines, line)
