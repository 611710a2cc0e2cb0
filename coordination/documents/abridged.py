"""Lays out the evidence for many cells: one map, a table by site, and the worst cells in full."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from coordination.documents.figures.overview import Site, overview_map
from coordination.documents.figures.scene import Peak, Scene
from coordination.documents.figures.site_map import small_map
from coordination.documents.pdf import data_address
from coordination.documents.study import LineResult, Study
from coordination.formats.spreadsheets import cell_table, write_csv
from coordination.models.geography import kept_geography

WORST_IN_FULL = 2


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

    @property
    def margin_db(self) -> float:
        return min(_margin_db(entry.study) for entry in self.entries)

    def map(self) -> SafeString:
        return small_map(self.scene())

    def scene(self) -> Scene:
        studies = [entry.study for entry in self.entries]
        first = studies[0]
        peaks = [
            Peak(line.on_border, line.point, str(number))
            for number, study in enumerate(studies, 1)
            for line in study.lines
        ]
        return Scene(
            cells=[study.cell for study in studies],
            neighbour=first.assessment.neighbour,
            geography=kept_geography(first.evidence.provenance.geography_digest),
            inner_km=first.arrangement.inner_km,
            peaks=peaks,
            further_km=first.arrangement.inner_lines_km[1:],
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
        self.notes = list(self._numbers)
        self.lines = max((study.lines for study in studies), key=len)
        self.worst = sorted(studies, key=_margin_db)[:WORST_IN_FULL]

    def overview(self) -> SafeString:
        numbered = sorted(enumerate(self.masts, 1), key=lambda each: each[1].margin_db)
        sites = [
            Site(mast.scene().site, str(number), mast.margin_db < 0) for number, mast in numbered
        ]
        return overview_map(self.masts[0].scene(), sites)

    def shared_notes(self) -> list[str]:
        """The method, sources and assumptions that hold for every cell."""
        numbers = [set(entry.notes) for mast in self.masts for entry in mast.entries]
        return [self.notes[number - 1] for number in sorted(set.intersection(*numbers))]

    def attachment(self) -> str:
        """The address of a CSV file with all that the table leaves out, cell by cell."""
        entries = [entry for mast in self.masts for entry in mast.entries]
        header, rows = cell_table(entry.study.cell for entry in entries)
        header += ["verdict", "reason", "worst_points", "notes", "evidence_sha256"]
        rows = [[*row, *self._findings(entry)] for row, entry in zip(rows, entries, strict=True)]
        return data_address(write_csv(header, rows), "text/csv")

    def _findings(self, entry: Entry) -> Iterator[str]:
        study, evidence = entry.study, entry.study.evidence
        assert study.prediction is not None
        yield evidence.verdict_label
        yield " ".join(filter(None, (evidence.why, evidence.code_rule, evidence.unassessed_note)))
        yield "\n".join(
            f"{line.name}: {line.point.field_dbuv_m:.2f} dB(µV/m) at {line.point.latitude:.5f}, "
            f"{line.point.longitude:.5f}, {line.point.distance_km:.2f} km away. "
            + "; ".join(f"{self.notes[note - 1]} {db:+.2f}" for db, note in terms)
            for line, terms in entry.sums
        )
        yield "\n".join([*(self.notes[n - 1] for n in entry.notes), *study.prediction.warnings])
        yield evidence.digest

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


def _margin_db(study: Study) -> float:
    return study.judgement.margin_db or 0
