import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from coordination.data import bundled_arrangement
from coordination.formats import limits
from coordination.formats.arrangement_file import MOST_ARRANGEMENT_BYTES, read_arrangement
from coordination.formats.spreadsheets import write_csv
from coordination.management import base
from coordination.management.column_option import add_column_option
from coordination.management.progress import progress
from coordination.models.office import Office
from coordination.radio.assessor import AgreedLevelsFor, Assessor
from coordination.radio.geography import bundled_geography
from coordination.radio.terrain import Terrain
from coordination.radio.tile_doubts import doubt_about
from coordination.rules.amendments import shared_technologies
from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.countries import country_name
from coordination.rules.faults import Fault, Refusal
from coordination.rules.findings import Finding
from coordination.services.agreed_levels import agreed_levels_on
from coordination.services.assessments import current_assessor
from coordination.services.cell_lists.order import by_site
from coordination.services.cell_lists.rows import flattened, result_row, unassessed_note
from coordination.services.cores import on_every_core
from coordination.services.intake import checked_reading

Row = dict[str, Any]

_CELLS_AT_ONCE = 600
_CELLS_AT_ONCE_WITH_TERRAIN = 300
_HEADINGS = (
    *("Cell", "Site", "Verdict", "Toward", "Margin dB", "Border/limit", "Inner/limit"),
    *("Worst point", "Clause", "Reason"),
)
_FIGURES = _HEADINGS[4:7]


class Command(base.Command):
    help = "Judges each cell of a list (CSV, xlsx, xls, ods or T12). Stores nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--format", choices=("table", "csv", "json"), default="table")
        parser.add_argument(
            "--terrain", type=Path, help="a tile, archive or folder, in place of the office's"
        )
        parser.add_argument(
            "--arrangement",
            type=Path,
            action="append",
            default=[],
            metavar="TERMS.toml",
            help="judge under this file alone, in place of the arrangements in force; repeatable",
        )
        add_column_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        assessor, agreed_levels = _assessor(options["terrain"], _terms_in(options["arrangement"]))
        if options["terrain"] and assessor.setting.terrain:
            self._warn_of(assessor.setting.terrain)
        cells = self._cells(options["file"], assessor, dict(options["column"]))
        rows = _assessed(cells, assessor, agreed_levels)
        for warning, count in Counter(each for row in rows for each in row["warnings"]).items():
            self.warn(f"{count} of {len(rows)} cells: {warning}")
        for text in {"table": _table, "csv": _csv, "json": _json}[options["format"]](rows):
            self.stdout.write(text)

    def _warn_of(self, terrain: Terrain) -> None:
        if left_out := terrain.left_out():
            self.warn(left_out)
        for tile, doubt in zip(
            terrain.tiles, on_every_core(doubt_about, terrain.tiles), strict=True
        ):
            if doubt:
                self.warn(Fault(f"{doubt} The fields below may be wrong.", file=tile.path.name))

    def _cells(self, path: Path, assessor: Assessor, mapping: dict[str, str]) -> list[CellData]:
        with path.open("rb") as file:
            content = file.read(limits.MOST_FILE_BYTES + 1)
        reading = checked_reading(content, path.name, assessor=assessor, mapping=mapping)
        for warning in reading.warnings:
            self.warn(warning)
        for row in reading.rows:
            if not row.action.carries_data:
                self.warn(row.place(Fault(f"A {row.action} notice holds nothing to assess.")))
        return [row.cell for row in reading.rows if row.action.carries_data]


def _terms_in(paths: Sequence[Path]) -> list[Arrangement]:
    """No cell may fall under two of them, as in an office."""
    found: dict[Arrangement, Path] = {}
    for path in map(Path, paths):
        with path.open("rb") as file:
            terms = read_arrangement(file.read(MOST_ARRANGEMENT_BYTES + 1), path.name)
        for earlier in () if terms in found else found:
            if earlier.key == terms.key:
                raise Refusal(f"{found[earlier]} and {path} have the same key, {terms.key}.")
            if shared := ", ".join(shared_technologies(earlier, terms)):
                raise Refusal(f"{found[earlier]} and {path} both cover {shared} in one band.")
        found[terms] = path
    return list(found)


def _assessor(
    terrain_path: Path | None, arrangements: Sequence[Arrangement]
) -> tuple[Assessor, AgreedLevelsFor | None]:
    if base.is_set_up():
        usual, agreed_levels = current_assessor(), agreed_levels_on(Office.current().today())
    else:
        usual, agreed_levels = Assessor([bundled_arrangement()], bundled_geography()), None
    setting = usual.setting
    assessor = Assessor(
        arrangements or usual.arrangements,
        setting.geography,
        terrain=Terrain([terrain_path]) if terrain_path else setting.terrain,
        patterns=setting.patterns,
        surroundings=setting.surroundings,
    )
    # Operator arrangements were consented to under the office's texts, not under these.
    return assessor, None if arrangements else agreed_levels


def _assessed(
    cells: Sequence[CellData], assessor: Assessor, agreed_levels: AgreedLevelsFor | None
) -> list[Row]:
    setting, terms = assessor.setting, {each.key: each for each in assessor.arrangements}
    # Read now, because the other processes must keep away from the database.
    named = {cell.antenna_pattern for cell in cells}
    assessor = Assessor(
        assessor.arrangements,
        setting.geography,
        terrain=setting.terrain,
        patterns={name: setting.patterns[name] for name in named if name in setting.patterns},
        surroundings=setting.surroundings,
    )

    def rows_of(batch: dict[int, CellData]) -> dict[int, list[Row]]:
        return {
            at: [result_row(each, terms.get(each.arrangement_key)) for each in found]
            for at, found in zip(batch, assessor.assess(batch.values(), agreed_levels), strict=True)
        }

    rows: dict[int, list[Row]] = {}
    batches = list(
        by_site(cells, _CELLS_AT_ONCE_WITH_TERRAIN if setting.terrain else _CELLS_AT_ONCE)
    )
    with progress("Assessing", len(cells), shown=len(batches) > 1) as reached:
        for done in on_every_core(rows_of, batches):
            rows |= done
            reached(len(rows))
    return [row for at in range(len(cells)) for row in rows[at]]


def _json(rows: list[Row]) -> Iterator[str]:
    yield "["
    for number, row in enumerate(rows, 1):
        yield json.dumps(row) + ("," if number < len(rows) else "")
    yield "]"


def _csv(rows: list[Row]) -> Iterator[str]:
    if rows:
        yield write_csv(list(rows[0]), map(flattened, rows)).decode("utf-8-sig")


def _table(rows: list[Row]) -> Iterator[str]:
    """Padded here, because a table library takes longer over a network than assessing it does."""
    lines = [_HEADINGS, *map(_table_line, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield "  ".join(
            text.rjust(width) if heading in _FIGURES else text.ljust(width)
            for text, width, heading in zip(line, widths, _HEADINGS, strict=True)
        ).rstrip()
    verdicts = Counter(row["verdict"] for row in rows)
    yield "\n" + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    apart = Counter(row["finding"] for row in rows if row["finding"] != row["verdict"])
    if parts := [f"{apart[each]} {each}" for each in Finding if apart[each]]:
        yield f"Of those not covered: {', '.join(parts)}."
    if methods := sorted({row["method"] for row in rows} - {""}):
        yield f"Fields and limits in dB(µV/m), by {', '.join(methods)}."


def _against_limit(row: Row, line: str) -> str:
    figures = row[f"{line}_dbuv_m"], row[f"{line}_limit_dbuv_m"]
    return "/".join("-" if each is None else f"{each:.2f}" for each in figures)


def _table_line(row: Row) -> tuple[str, ...]:
    figures = ["-"] * 4
    if line := row["worst_line"]:
        figures = [
            f"{row['margin_db']:+.2f}",
            _against_limit(row, "border"),
            _against_limit(row, "inner"),
            "beyond the inner line"
            if line == "further"
            else f"{row[f'{line}_latitude']:.5f},{row[f'{line}_longitude']:.5f} ({line})",
        ]
    code_rule = row["code_rule"] if row["code_allowed"] is False else ""
    levels = f"{Finding(row['finding']).label}." if row["finding"] != row["verdict"] else ""
    reason = " ".join(filter(None, [levels, row["reason"], code_rule, unassessed_note(row)]))
    toward = country_name(row["neighbour"]) or "-"
    cell = row["cell_id"], row["site_name"]
    return *cell, row["verdict"], toward, *figures, row["clause"] or "-", reason
