"""Any CSV file or workbook as rows of values, whatever the rows are about."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from coordination.formats import archives, limits
from coordination.formats.decoding import decode
from coordination.formats.limits import unreadable_file
from coordination.formats.sheets import workbooks
from coordination.formats.sheets.hidden_rows import hidden_rows
from coordination.formats.values import Value
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

# What a spreadsheet would run as a formula. Our CSV writer puts an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")

_DECLARED_DELIMITER = re.compile(r'"?sep=([^\r\n"])"?[,;]*(?=[\r\n])', re.IGNORECASE)
_QUOTED = re.compile(r'(?<![^,;\t|\r\n])"[^"]*"')
_MARKUP = re.compile(r"\s*(?:<[?!a-zA-Z]|\{\s*\"|\[\s*\{)")
_PLAINLY_DECIMAL = re.compile(r"-?\d+([.,])(?:\d{1,2}|\d{4,})")


class TableRow(NamedTuple):
    number: int
    values: list[Value]


@dataclass(frozen=True, slots=True)
class Table:
    """One sheet. `rows` leaves out the empty ones; each keeps the number that Excel shows."""

    source: str
    rows: list[TableRow]
    sheet: str = ""
    warnings: tuple[Fault, ...] = ()

    @property
    def decimal_mark(self) -> str:
        """The mark that the table's unmistakable numbers use, or "" if they use both or none."""
        marks = {
            found[1]
            for row in self.rows[:200]
            for value in row.values
            if isinstance(value, str) and (found := _PLAINLY_DECIMAL.fullmatch(value))
        }
        return marks.pop() if len(marks) == 1 else ""


def read_tables(content: bytes, filename: str) -> list[Table]:
    """The kind of file is told from its content. Text is trimmed, and a blank cell is ""."""
    limits.check_size(content, filename)
    if workbooks.is_workbook(content, filename):
        tables = _workbook_tables(content, filename)
    elif archives.is_zip(content):
        cause = _("This is not a workbook. If it is a zip archive, unpack it first.")
        raise unreadable_file(filename, cause)
    else:
        tables = [_csv_table(content, filename)]
    if not any(table.rows for table in tables):
        raise unreadable_file(filename, _("The file is empty."))
    if sum(len(table.rows) for table in tables) > limits.MOST_ROWS:
        raise limits.too_large_a_table(filename)
    return tables


def _workbook_tables(content: bytes, filename: str) -> list[Table]:
    sheets = workbooks.read_sheets(content, filename)
    hidden = hidden_rows(content, filename)
    tables = []
    for name, rows in sheets:
        source = filename
        if len(sheets) > 1:
            source = _("%(file)s, sheet %(sheet)s") % {"file": filename, "sheet": name}
        filled = _filled(
            [v.strip() if isinstance(v, str) else v for v in row] for row in rows or ()
        )
        warnings = []
        if rows is None:
            warnings.append(Fault(_("This sheet is hidden, and was not read."), file=source))
        elif unseen := [row.number for row in filled if row.number in hidden.get(name, ())]:
            cause = _(
                "Rows hidden by a filter or by hand: %(count)d, of which this is the first. "
                "They were read with the rest. To leave them out, delete them."
            )
            warnings.append(Fault(cause % {"count": len(unseen)}, row=unseen[0], file=source))
        tables.append(Table(source, filled, name, tuple(warnings)))
    return tables


def _csv_table(content: bytes, filename: str) -> Table:
    text, code_page = decode(content, filename)
    if _MARKUP.match(text):
        cause = _("This is a web page, XML or JSON. Save the list as xlsx or CSV.")
        raise unreadable_file(filename, cause)
    warnings = []
    if code_page:
        cause = _("The file is not Unicode, and was read as %(encoding)s. Check the names.")
        warnings.append(Fault(cause % {"encoding": code_page}, file=filename))
    return Table(filename, _filled(_csv_rows(text, filename)), warnings=tuple(warnings))


def _csv_rows(text: str, filename: str) -> Iterable[list[Value]]:
    if declared := _DECLARED_DELIMITER.match(text):
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter_of(text)
    if text.count(delimiter) > limits.MOST_VALUES:
        raise limits.too_large_a_table(filename)
    stream = io.StringIO(text, newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    has_apostrophes = "'" in text
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if number > limits.MOST_ROWS or len(row) > limits.MOST_COLUMNS:
                raise limits.too_large_a_table(filename)
            if reader.line_num > number and _has_swallowed_rows(row, delimiter):
                raise unreadable_file(filename, _unclosed_quote(), number)
            yield list(map(str.strip, map(_unguarded, row) if has_apostrophes else row))
    except csv.Error:
        raise unreadable_file(filename, _unclosed_quote(), number + 1) from None


def _has_swallowed_rows(row: list[str], delimiter: str) -> bool:
    """A quoted value may hold line breaks, but hardly a further row's worth of delimiters."""
    return any(
        value.replace("\r", "\n").partition("\n")[2].count(delimiter) >= max(len(row) - 1, 4)
        for value in row
    )


def _unclosed_quote() -> str:
    return _("A quotation mark opens a value here and is not closed, or the value is far too long.")


def _delimiter_of(text: str) -> str:
    """The commonest one. A comma counts half, since it may be a decimal mark."""
    counts = Counter(_QUOTED.sub("", text[:20_000]))
    return max(",;\t|", key=lambda each: counts[each] * (1 if each == "," else 2))


def _unguarded(value: str) -> str:
    return value[1:] if value.startswith("'") and FORMULA_START.match(value) else value


def _filled(rows: Iterable[list[Value]]) -> list[TableRow]:
    return [TableRow(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]
