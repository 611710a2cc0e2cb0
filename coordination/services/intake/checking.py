"""Every way in for a file of cells starts here, so that all refuse the same things."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from coordination.formats.cell_list import read_cells
from coordination.formats.reading import ExtraColumn, Reading, Row
from coordination.formats.t12.cells import line_for
from coordination.radio.assessor import Assessor
from coordination.rules.cells import CellData
from coordination.rules.doubts import Doubt
from coordination.rules.faults import BadInput, Fault
from coordination.services.intake.completion import complete

_ALWAYS_CHECKED = ("", "UMTS", "LTE", "NR")
_HEIGHTS = {"antenna_height_m", "effective_height_m"}


class UnansweredQuestions(BadInput):
    """The file has columns that a person must explain. Read it again with their `mapping`."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.problems)
        self.reading = reading
        self.questions = reading.questions


def checked_reading(
    content: bytes,
    filename: str,
    *,
    assessor: Assessor,
    mapping: Mapping[str, str] | None = None,
    allow_incomplete: bool = False,
    extra_columns: Sequence[ExtraColumn] = (),
    also_check: Callable[[Reading], Iterable[Fault]] | None = None,
    recall: Callable[[Reading], Mapping[str, str]] | None = None,
) -> Reading:
    """A reading without faults, or one BadInput with all of them.

    `allow_incomplete` is for cells that must be recorded regardless: whatever Annex 6 item they
    lack is then among the warnings. `also_check` adds the caller's own faults. `recall`
    may give further answers once the file's columns and operators are known.
    """
    reading = read_cells(content, filename, mapping=mapping, extra_columns=extra_columns)
    if recall and (recalled := recall(reading)):
        mapping = {**recalled, **(mapping or {})}
        reading = read_cells(content, filename, mapping=mapping, extra_columns=extra_columns)
    complete(reading, assessor.setting)
    rows = [row for row in reading.rows if row.action.carries_data]
    for row in rows:
        found = assessor.faults(row.cell, allow_incomplete=True)
        reading.faults += map(row.place, found)
    if allow_incomplete:
        cause = _("Annex 6 asks for this, and it is not given.")
        reading.warnings += _gaps(
            reading, rows, lambda cell: [Fault(cause, each) for each in cell.missing_for_request()]
        )
    elif not reading.questions:
        reading.faults += _gaps(reading, rows, lambda cell: _lacking(cell, assessor))
    _spare_other_technologies(reading, rows, assessor)
    if also_check and not reading.questions:
        reading.faults += also_check(reading)
    sheets = {name: at for at, name in enumerate(dict.fromkeys(row.source for row in rows))}
    reading.faults.sort(key=lambda fault: (sheets.get(fault.file, -1), fault.row or 0))
    if reading.questions:
        raise UnansweredQuestions(reading)
    reading.raise_if_faulty()
    return reading


def absent_column(reading: Reading, column: str) -> Fault:
    if reading.is_notices:
        cause = _("The notices do not give this, and it is needed. Add %(line)s to each.")
        return Fault(cause % {"line": line_for(column)}, column, file=reading.file)
    return Fault(_("The file has no such column, and it is needed."), column, file=reading.file)


def _is_of_no_concern(cell: CellData, assessor: Assessor) -> bool:
    """Of a technology, such as GSM, that we neither judge nor show figures for."""
    return cell.technology not in _ALWAYS_CHECKED and not any(
        cell.technology in each.technologies for each in assessor.arrangements
    )


def _spare_other_technologies(reading: Reading, rows: list[Row], assessor: Assessor) -> None:
    """Their bad values become warnings, one a column. An ID must still tell cells apart."""
    if not reading.faults:
        return
    spared = {(row.source, row.row): row for row in rows if _is_of_no_concern(row.cell, assessor)}
    kept, by_column = [], defaultdict(list)
    for fault in reading.faults:
        row = spared.get((fault.file, fault.row or 0))
        if row and fault.field not in ("", row.headers.get("cell_id", "cell_id")):
            by_column[fault.file, fault.field].append(fault)
        else:
            kept.append(fault)
    reading.faults = kept
    for first, *others in by_column.values():
        cause = _("%(fault)s No arrangement names this cell's technology, so the list was read.")
        places = [each.row or 0 for each in (first, *others)]
        doubt = Doubt(first.field, cause % {"fault": first.cause}, places)
        reading.warnings.append(doubt.as_fault().at(first.file, first.row))


def _lacking(cell: CellData, assessor: Assessor) -> list[Fault]:
    if _is_of_no_concern(cell, assessor) or not assessor.why_incomplete(cell):
        return []
    wrong = assessor.faults(cell, allow_incomplete=True)
    return [fault for fault in assessor.faults(cell) if fault not in wrong]


def _gaps(
    reading: Reading, rows: list[Row], lacking: Callable[[CellData], list[Fault]]
) -> Iterator[Fault]:
    """A value that could not be read is not also missing, and an absent column is said once."""
    absent: dict[str, None] = {}
    for row in rows:
        for fault in lacking(row.cell):
            columns = _HEIGHTS if fault.field in _HEIGHTS else {fault.field}
            if columns & row.unreadable:
                continue
            if given := sorted(columns & reading.columns):
                yield row.place(Fault(fault.cause, given[0]))
            else:
                absent[fault.field] = None
    for column in absent:
        yield absent_column(reading, column)
