"""Evidence for many cells: a map for each mast, and what the cells share printed once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from coordination.documents.figures.scene import Peak, Scene
from coordination.documents.figures.site_map import small_map
from coordination.documents.study import LineResult, Study
from coordination.models.geography import kept_geography

MOST_MAPS = 300


@dataclass(frozen=True, slots=True)
class Entry:
    study: Study
    notes: list[int]
    # For each line, the corrections that make its field, each with the number of its note.
    sums: list[tuple[LineResult, list[tuple[float, int]]]]


@dataclass(frozen=True, slots=True)
class Mast:
    """Cells on one spot, judged against the same lines."""

    entries: list[Entry]

    def map(self) -> SafeString:
        studies = [entry.study for entry in self.entries]
        first = studies[0]
        peaks = [
            Peak(line.on_border, line.point, str(number))
            for number, study in enumerate(studies, 1)
            for line in study.lines
        ]
        return small_map(
            Scene(
                cells=[study.cell for study in studies],
                neighbour=first.assessment.neighbour,
                geography=kept_geography(first.evidence.provenance.geography_digest),
                inner_km=first.arrangement.inner_km,
                peaks=peaks,
                further_km=first.arrangement.inner_lines_km[1:],
            )
        )


class Abridged:
    def __init__(self, studies: Sequence[Study]) -> None:
        self._numbers: dict[str, int] = {}
        by_spot = defaultdict(list)
        for study in studies:
            cell, evidence = study.cell, study.evidence
            lines = evidence.version_id, evidence.provenance.geography_digest, cell.country
            by_spot[cell.latitude, cell.longitude, lines].append(self._entry(study))
        self.masts = [Mast(entries) for entries in by_spot.values()]
        self.has_maps = len(self.masts) <= MOST_MAPS
        self.notes = list(self._numbers)

    def _entry(self, study: Study) -> Entry:
        assert study.prediction is not None
        texts = [
            f"Method: {study.prediction.method}",
            *(f"{name}: {value}" for name, value in study.sources),
            *study.prediction.assumptions,
        ]
        notes = sorted(map(self._number_of, texts))
        terms = [
            [(db, self._number_of(row.label)) for row in study.budget if (db := row.db[column])]
            for column in range(len(study.lines))
        ]
        return Entry(study, notes, list(zip(study.lines, terms, strict=True)))

    def _number_of(self, note: str) -> int:
        return self._numbers.setdefault(note, len(self._numbers) + 1)
