"""Cell lists in CSV files and workbooks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from coordination.formats.limits import unreadable_file
from coordination.formats.notices import Action, Target, incomplete_target, parse_action
from coordination.formats.reading import ExtraColumn, Reading, Row
from coordination.formats.sheets.columns import SheetColumns
from coordination.formats.sheets.derived import derive
from coordination.formats.sheets.headers import Vocabulary
from coordination.formats.sheets.layout import Layout, find_header, find_unknown_header, lay_out
from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.sheets.selection import select
from coordination.formats.sheets.tables import Table, read_tables
from coordination.formats.spreadsheets import GUIDE_SHEET, TARGET_COLUMNS
from coordination.formats.terms import parse_country
from coordination.formats.values import Value, parse_text
from coordination.rules.cells import ITEMS, CellData
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

_LEAST_KNOWN_HEADERS = 3
_CELL_ITEMS = frozenset(ITEMS)


def read_sheets(
    content: bytes, filename: str, mapping: Mapping[str, str], extra_columns: Sequence[ExtraColumn]
) -> Reading:
    """Reads every sheet that holds a list, as one list."""
    vocabulary = Vocabulary(mapping, (*_notice_columns(), *extra_columns))
    tables = read_tables(content, filename)
    reading = Reading(filename)
    for table, header_index in zip(tables, _header_indexes(tables, vocabulary), strict=True):
        reading.warnings += table.warnings
        if header_index is not None:
            _read_sheet(table, lay_out(table, header_index), vocabulary, reading)
        elif table.rows and table.sheet != GUIDE_SHEET:
            cause = _("No cell list was found on this sheet, so it was not read.")
            reading.warnings.append(Fault(cause, file=table.source))
    if not reading.rows:
        raise unreadable_file(filename, _("The file has a header, but no cells below it."))
    if reading.left_out:
        cause = _("These columns are not needed, and were left out: %(headers)s.")
        headers = ", ".join(header[:60] for header in reading.left_out)
        reading.warnings.append(Fault(cause % {"headers": headers}, file=filename))
    return reading


def _notice_columns() -> list[ExtraColumn]:
    """What lets a list say all that a T12 file can."""
    return [
        ExtraColumn("action", parse=parse_action, label=_("Action")),
        ExtraColumn("agreed_by", parse=_parse_countries, label=_("Agreed by")),
        *(ExtraColumn(name, parse=MEANINGS[item].parse) for name, item in TARGET_COLUMNS.items()),
    ]


def _parse_countries(value: Value) -> tuple[str, ...]:
    return tuple(map(parse_country, re.findall(r"\w+", parse_text(value))))


def _header_indexes(tables: list[Table], vocabulary: Vocabulary) -> list[int | None]:
    found = [find_header(table, vocabulary) for table in tables]
    # A sheet of sites or of totals beside the list names a few of the same columns.
    least = max(_LEAST_KNOWN_HEADERS, max(known for known, _index in found) / 3)
    indexes = [index if known >= least else None for known, index in found]
    if all(index is None for index in indexes):
        indexes = [
            index if known > 1 else find_unknown_header(table)
            for table, (known, index) in zip(tables, found, strict=True)
        ]
    if all(index is None for index in indexes):
        cause = _(
            "No header row was found. A cell list needs a row that names its columns, "
            "such as latitude, longitude and frequency_mhz."
        )
        raise unreadable_file(tables[0].source, cause)
    return indexes


def _read_sheet(table: Table, layout: Layout, vocabulary: Vocabulary, reading: Reading) -> None:
    reading.faults += layout.faults
    reading.warnings += layout.warnings
    if not layout.rows:
        return
    by_column = zip(*(row.values for row in layout.rows), strict=True)
    selection = select(dict(zip(layout.headers, by_column, strict=True)), vocabulary)
    reading.left_out += (each for each in selection.left_out if each not in reading.left_out)
    for header, cause in selection.warnings.items():
        reading.warnings.append(Fault(cause, header, file=table.source))
    in_question: set[str] = set()
    for question in selection.questions:
        if all(question.header != asked.header for asked in reading.questions):
            reading.questions.append(question)
        offered = {MEANINGS[key].column for key, _label in question.choices if key in MEANINGS}
        offered -= {"conducted_power"}
        in_question |= offered if len(offered) == 1 else set()
    columns = SheetColumns(len(layout.rows), table.decimal_mark)
    columns.read(selection.columns)
    derive(columns)
    for header, index, cause in columns.warnings:
        number = None if index is None else layout.rows[index].number
        reading.warnings.append(Fault(cause, header, number, table.source))
    in_question -= columns.items.keys()
    reading.columns |= columns.items.keys() | in_question
    reading.rows += _rows(table.source, layout, columns, frozenset(in_question), reading.faults)


def _rows(
    source: str,
    layout: Layout,
    columns: SheetColumns,
    in_question: frozenset[str],
    faults: list[Fault],
) -> Iterator[Row]:
    names = list(columns.items)
    other_names = [name for name in names if name not in _CELL_ITEMS]
    by_row = zip(layout.rows, *columns.items.values(), strict=True)
    for index, ((number, _raw), *values) in enumerate(by_row):
        items = {name: v for name, v in zip(names, values, strict=True) if v is not None}
        unreadable = in_question
        if failures := columns.failures.get(index):
            unreadable |= {failure.column for failure in failures}
            items = {name: value for name, value in items.items() if name not in unreadable}
            faults += dict.fromkeys(Fault(f.cause, f.header, number, source) for f in failures)
        extras = {name: items.pop(name) for name in other_names if name in items}
        cell = CellData(**items)
        action = extras.pop("action", Action.ADD)
        target = _target(cell, action, extras) if other_names else None
        if target and not target.is_complete:
            faults.append(Fault(incomplete_target(), columns.headers["action"], number, source))
        yield Row(
            cell,
            action,
            target,
            extras.pop("agreed_by", ()),
            row=number,
            source=source,
            extras=extras,
            unreadable=unreadable,
            headers=columns.headers,
        )


def _target(cell: CellData, action: Action, extras: dict[str, Any]) -> Target | None:
    """A row that names no other target aims at the earlier cell of its own ID."""
    named = {item: extras.pop(name) for name, item in TARGET_COLUMNS.items() if name in extras}
    if action is Action.ADD:
        return None
    return Target(**named) if named else Target.of(cell)
