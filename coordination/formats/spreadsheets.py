"""The project's only table writers. Text stays text: nothing that they write runs as a formula."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, Literal

from xlsxwriter import Workbook

from coordination.formats.notices import Action, Notice
from coordination.formats.sheets.tables import FORMULA_START
from coordination.formats.terms import spelt_answer
from coordination.formats.values import format_number
from coordination.rules.cells import COLUMNS, DECLARATIONS, CellData
from coordination.rules.columns import POLARISATIONS, annex_item_of, heading_of, help_for
from coordination.rules.text import gettext as _

Rows = Iterable[Sequence[object]]

GUIDE_SHEET = "Guide"
TARGET_COLUMNS = {
    f"target_{item}": item
    for item in ("cell_id", "operator", "frequency_mhz", "latitude", "longitude")
}

_WIDEST_COLUMN = 70
_ROWS_MEASURED = 200
_TEMPLATE_ROWS = 5000
# A fixed date makes the same table give the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)


def write_csv(header: Sequence[object], rows: Rows) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs; decode it as "utf-8-sig"."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_value, header))
    writer.writerows(map(_csv_value, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def write_xlsx(
    header: Sequence[object],
    rows: Rows,
    *,
    sheet: str = "Borderdesk",
    choices: Mapping[str, list[str]] | None = None,
    as_text: Sequence[str] = (),
) -> bytes:
    """For a sheet to fill in, by header: the `choices` to offer, and the columns kept `as_text`."""
    content = io.BytesIO()
    with _workbook(content) as workbook:
        added = _add_sheet(workbook, sheet, header, rows)
        for title, offered in (choices or {}).items():
            at, rule = header.index(title), {"validate": "list", "source": offered}
            added.data_validation(1, at, _TEMPLATE_ROWS, at, rule | {"error_type": "warning"})
            added.set_column(at, at, max(map(len, offered)) + 4)
        for at in map(header.index, as_text):  # Or Excel would make a date of "1-12".
            added.set_column(at, at, 30, workbook.add_format({"num_format": "@"}))
    return content.getvalue()


def write_cells(items: Iterable[CellData | Notice], kind: Literal["csv", "xlsx"]) -> bytes:
    """A list that `read_cells` reads back. Rare items get columns only where one is given."""
    header, rows = cell_table(items)
    return write_csv(header, rows) if kind == "csv" else write_xlsx(header, rows, sheet="Cells")


def cell_table(items: Iterable[CellData | Notice]) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of such a list."""
    notices = [Notice.of(item) for item in items]
    header = list(COLUMNS)
    rows = [[getattr(notice.cell, column) for column in COLUMNS] for notice in notices]
    for name, values in _notice_columns(notices):
        header.append(name)
        for row, value in zip(rows, values, strict=True):
            row.append(value)
    return header, rows


def template_xlsx() -> bytes:
    """An empty list for an operator to fill in, with a sheet that explains each column."""
    content = io.BytesIO()
    with _workbook(content) as workbook:
        cells = _add_sheet(workbook, "Cells", COLUMNS, [])
        as_text = workbook.add_format({"num_format": "@"})
        cells.set_column(0, 2, 20, as_text)  # Or Excel would make a date of the ID "12-1".
        for index, column in enumerate(COLUMNS):
            rule: dict[str, Any] = {"validate": "any", "input_message": help_for(column)}
            if column == "polarisation":
                rule |= {"validate": "list", "source": list(POLARISATIONS)}
            cells.data_validation(1, index, _TEMPLATE_ROWS, index, rule)
        header = (_("Column"), _("Meaning"), _("Annex 6 item"), _("How to fill it in"))
        guide = [(each, heading_of(each), annex_item_of(each), help_for(each)) for each in COLUMNS]
        _add_sheet(workbook, GUIDE_SHEET, header, guide)
    return content.getvalue()


def _notice_columns(notices: list[Notice]) -> Iterator[tuple[str, list[object]]]:
    if any(notice.action is not Action.ADD for notice in notices):
        yield "action", [notice.action.value for notice in notices]
    others: dict[str, list[object]] = {
        item: [spelt_answer(getattr(notice.cell, item)) for notice in notices]
        for item in DECLARATIONS
    }
    others |= {
        name: [notice.target and getattr(notice.target, item) for notice in notices]
        for name, item in TARGET_COLUMNS.items()
    }
    others["agreed_by"] = [" ".join(notice.agreed_by) for notice in notices]
    for name, values in others.items():
        if any(value not in (None, "") for value in values):
            yield name, values


def _csv_value(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return format_number(float(value))
    text = str(value)
    is_number = isinstance(value, int | Decimal)
    return f"'{text}" if not is_number and FORMULA_START.match(text) else text


@contextmanager
def _workbook(content: io.BytesIO) -> Iterator[Workbook]:
    with Workbook(content, {"constant_memory": True, "remove_timezone": True}) as workbook:
        workbook.set_properties({"created": _CREATED})
        yield workbook


def _add_sheet(workbook: Workbook, name: str, header: Sequence[object], rows: Rows) -> Any:
    sheet = workbook.add_worksheet(name)
    bold = workbook.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
    day = workbook.add_format({"num_format": "yyyy-mm-dd"})
    moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    widths = {}
    for column, title in enumerate(header):
        _write_text(sheet, 0, column, str(title), bold)
        widths[column] = len(str(title)) + 2  # Room for the filter's arrow.
    number = 0
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            if isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif isinstance(value, int | float | Decimal) and math.isfinite(value):
                sheet.write_number(number, column, value)
            elif isinstance(value, date):
                style = moment if isinstance(value, datetime) else day
                sheet.write_datetime(number, column, value, style)
            else:
                _write_text(sheet, number, column, str(value))
            if number <= _ROWS_MEASURED:
                widths[column] = max(widths.get(column, 0), len(str(value)))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, max(len(header) - 1, 0))
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, style: object = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would take it for rich text, and write it unescaped.
    sheet.write_string(row, column, text, style)
