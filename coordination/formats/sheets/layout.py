"""Finds the list on a sheet: its header among titles, and its rows among notes and totals."""

from dataclasses import dataclass, field

from coordination.formats import limits
from coordination.formats.sheets.header_names import TOTALS
from coordination.formats.sheets.headers import Vocabulary, distinct_headers
from coordination.formats.sheets.meanings import UNIT_SPELLINGS
from coordination.formats.sheets.naming import unit_in
from coordination.formats.sheets.tables import Table, TableRow
from coordination.formats.values import Value, fold
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

_MOST_TITLE_ROWS = 50


@dataclass
class Layout:
    """Every row has exactly one value for each header."""

    headers: list[str]
    rows: list[TableRow] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def find_header(table: Table, vocabulary: Vocabulary) -> tuple[int, int]:
    """How many columns the likeliest header names, and its index among the table's rows."""
    counts = [vocabulary.count_known(row.values) for row in table.rows[:_MOST_TITLE_ROWS]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def find_unknown_header(table: Table) -> int | None:
    """The first full row, if it is all words: a header in names that a person can explain."""
    start = [
        [value for value in row.values if value != ""] for row in table.rows[:_MOST_TITLE_ROWS]
    ]
    widest = max(map(len, start), default=0)
    for index, filled in enumerate(start[:-1]):
        if len(filled) >= max(widest * 0.8, 5):
            is_words = all(isinstance(value, str) and not value[0].isdigit() for value in filled)
            return index if is_words else None
    return None


def lay_out(table: Table, header_index: int) -> Layout:
    header, *body = table.rows[header_index:]
    names = [str(value) for value in header.values]
    if body and (with_units := _with_units(names, body[0].values)):
        names, body = with_units, body[1:]
    layout = Layout(list(distinct_headers(names)))
    width = len(names)
    if width * len(body) > limits.MOST_VALUES:
        raise limits.too_large_a_table(table.source)
    short_rows = []
    for row in body:
        if row.values == header.values:
            continue
        if _is_note(row.values):
            cause = _("This row was taken for a note or a total, and not read.")
            layout.warnings.append(Fault(cause, row=row.number, file=table.source))
            continue
        if len(row.values) != width:
            if len(row.values) < width - _trailing_blanks(header.values):
                short_rows.append(row.number)
            elif any(value != "" for value in row.values[width:]):
                layout.faults.append(Fault(_too_long(), row=row.number, file=table.source))
            row = TableRow(row.number, [*row.values, *[""] * width][:width])
        layout.rows.append(row)
    if short_rows:
        cause = _(
            "Rows with fewer values than the header: %(count)d, of which this is the first. "
            "Check that nothing is cut off or has slipped a column."
        ) % {"count": len(short_rows)}
        layout.warnings.append(Fault(cause, row=short_rows[0], file=table.source))
    return layout


def _too_long() -> str:
    return _("This row has more values than the header. Is there a comma in one of them?")


def _trailing_blanks(values: list[Value]) -> int:
    return next(count for count, value in enumerate(reversed(values)) if value != "")


def _with_units(names: list[str], below: list[Value]) -> list[str]:
    """The names joined to the row below them, if that gives only their units; else nothing."""
    joined = []
    for name, value in zip(names, [*below, *[""] * len(names)], strict=False):
        folded = fold(str(value))
        unit = UNIT_SPELLINGS.get(folded)
        if not folded or value == name or unit == unit_in(name):
            joined.append(name)
        elif unit:
            joined.append(f"{name} {value}")
        else:
            return []
    return joined


def _is_note(values: list[Value]) -> bool:
    first = next(value for value in values if value != "")
    filled = len(values) - values.count("")
    if not isinstance(first, str):
        return False
    if first.rstrip(":").lower() in TOTALS:
        return sum(isinstance(value, str) and value[:1].isalpha() for value in values) == 1
    if filled == 1:
        return " " in first or not first[0].isalnum()
    return first.startswith("# ") and filled < 5
