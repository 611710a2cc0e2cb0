"""Reads a cell list of any kind: CSV, xlsx, xls, ods or ITU T12 notices."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from coordination.formats import limits
from coordination.formats.reading import ExtraColumn, Reading, Row
from coordination.formats.sheets.reader import read_sheets
from coordination.formats.t12.reader import read_t12
from coordination.formats.t12.sections import is_notice_file
from coordination.formats.values import format_number
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

_BLANK = CellData()
# The frequency with its unit's letter and, later in the record, the position with no space in it.
_HCM_RECORD = re.compile(rb"\d[.,]\d+ *[kMG][^\r\n]{20,80}\d{2}[EW]\d{6}[NS]\d{4}[ \d-]{4}")


def read_cells(
    content: bytes,
    filename: str,
    *,
    mapping: Mapping[str, str] | None = None,
    extra_columns: Sequence[ExtraColumn] = (),
) -> Reading:
    """Raises BadInput only for a file that cannot be read at all.

    A faulty row is kept, with its bad values blank, so that a caller can add faults of its own
    and report all at once. A missing value is no fault here. `mapping` answers the questions of
    an earlier reading, from header to choice.
    """
    limits.check_size(content, filename)
    if is_notice_file(content):
        reading = read_t12(content, filename)
    elif _is_hcm_file(content):
        cause = _(
            "This seems to be a file of fixed-width records, as in Annex 2A of the HCM Agreement, "
            "and cannot be read. Ask for ITU T12 notices, or a list in xlsx or CSV."
        )
        raise limits.unreadable_file(filename, cause)
    else:
        reading = read_sheets(content, filename, mapping or {}, extra_columns)
    reading.rows = [_without_impossible_values(row, reading.faults) for row in reading.rows]
    reading.faults += _duplicate_ids(reading.rows)
    reading.rows = _with_derived_ids(reading.rows)
    sources = {
        source: at for at, source in enumerate(dict.fromkeys(r.source for r in reading.rows))
    }
    reading.faults.sort(key=lambda fault: (sources.get(fault.file, 0), fault.row or 0))
    return reading


def _is_hcm_file(content: bytes) -> bool:
    return bool(_HCM_RECORD.search(content[:1500].replace(b"\0", b"")))


def _without_impossible_values(row: Row, faults: list[Fault]) -> Row:
    found = impossible_values(row.cell)
    if not found:
        return row
    faults += map(row.place, found)
    blanks = {fault.field: getattr(_BLANK, fault.field) for fault in found}
    return replace(row, cell=replace(row.cell, **blanks), unreadable=row.unreadable.union(blanks))


def _duplicate_ids(rows: list[Row]) -> list[Fault]:
    first_rows: dict[tuple[str, str, str], Row] = {}
    faults = []
    for row in rows:
        cell = row.cell
        if not cell.cell_id or not row.action.carries_data:
            continue
        first = first_rows.setdefault((cell.country, cell.operator.casefold(), cell.cell_id), row)
        if first is not row:
            cause = _("The ID %(id)s is already used in row %(row)d.")
            if first.source != row.source:
                cause = _("The ID %(id)s is already used in %(source)s, row %(row)d.")
            figures = {"id": cell.cell_id, "row": first.row, "source": first.source}
            faults.append(row.place(Fault(cause % figures, "cell_id")))
    return faults


def _with_derived_ids(rows: list[Row]) -> list[Row]:
    uses = Counter(row.cell.cell_id for row in rows)
    named = []
    for row in rows:
        if not row.cell.cell_id:
            cell_id = _derived_id(row.cell)
            uses[cell_id] += 1
            if uses[cell_id] > 1:
                cell_id += f"-{uses[cell_id]}"
            row = replace(row, cell=replace(row.cell, cell_id=cell_id))
        named.append(row)
    return named


def _derived_id(cell: CellData) -> str:
    """Such as Valka-2115-160-3fa9. It outlasts a new order of rows, power, tilt or code."""
    place = [None if each is None else round(each, 4) for each in (cell.latitude, cell.longitude)]
    digest = hashlib.sha256(repr((cell.technology, place)).encode()).hexdigest()
    figures = [format_number(n) for n in (cell.frequency_mhz, cell.azimuth_deg) if n is not None]
    return "-".join([cell.site_name[:30] or "cell", *figures, digest[:4]])
