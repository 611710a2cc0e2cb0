"""Finds the list on a sheet: its header among titles, and its rows among notes and totals."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from coordination.formats.header_names import TOTALS
from coordination.formats.headers import Vocabulary, is_unit
from coordination.formats.tables import Table, TableRow
from coordination.formats.values import Value, fold
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

LEAST_KNOWN_HEADERS = 3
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
    if body and _is_row_of_units(body[0].values):
        units = [*body.pop(0).values, *[""] * len(names)]
        names = [f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False)]
    layout = Layout(list(_distinct_headers(names)))
    width = len(names)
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


def _distinct_headers(names: list[str]) -> Iterator[str]:
    """Questions and answers go by header, so a blank or repeated one gets its column's letter."""
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        name = " ".join(name.split())
        seen[name] += 1
        yield name if name and seen[name] == 1 else f"{name} [{xl_col_to_name(index)}]".strip()


def _is_row_of_units(values: list[Value]) -> bool:
    return all(is_unit(value) or not fold(str(value)) for value in values)


def _is_note(values: list[Value]) -> bool:
    first = next(value for value in values if value != "")
    filled = len(values) - values.count("")
    if not isinstance(first, str):
        return False
    if filled == 1:
        return " " in first or first.startswith(("#", "*", "-")) or fold(first) in TOTALS
    return (first.startswith("# ") and filled < 5) or (len(first) < 13 and _is_total(first))


def _is_total(text: str) -> bool:
    return text[0] in "TtSsGgKk" and fold(text) in TOTALS
