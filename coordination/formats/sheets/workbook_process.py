"""Reads a workbook on standard input, and pickles its sheets to standard output.

This runs as a process of its own. Calamine sets aside memory for a sheet's whole rectangle, up to
3 GB for one stray value, and aborts where it cannot. That must not end the server.
"""

import contextlib
import io
import pickle
import sys
from datetime import time, timedelta
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum
from python_calamine import SheetVisibleEnum as Visibility

TOO_LARGE = 3
PROTECTED = 4

_MOST_MEMORY_BYTES = 2 * 1024**3
_KEPT_AS_TEXT = frozenset({bool, time, timedelta})


def main(most_rows: int, most_columns: int, most_values: int) -> int:
    _limit_memory()
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        return PROTECTED
    sheets: list[tuple[str, list[list[Any]] | None]] = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != Visibility.Visible:
            sheets.append((about.name, None))
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        most_values -= height * width
        if height > most_rows or width > most_columns or most_values < 0:
            return TOO_LARGE
        sheets.append((about.name, _rows_of(sheet)))
    pickle.dump(sheets, sys.stdout.buffer)
    return 0


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))


def _rows_of(sheet: CalamineSheet) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row in rows:
        if not _KEPT_AS_TEXT.isdisjoint(map(type, row)):
            row[:] = [str(value) if type(value) in _KEPT_AS_TEXT else value for value in row]
    # A site's name and position are often merged down over its sectors.
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
