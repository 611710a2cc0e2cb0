"""Reads any table that has a column of cells and a column of answers."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from anyascii import anyascii

from coordination.formats.conditions import condition_labels, parse_conditions
from coordination.formats.limits import unreadable_file
from coordination.formats.replies.words import column_of, parse_answer
from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.sheets.tables import Table, TableRow
from coordination.formats.values import Unreadable, Value, is_blank, parse_text, split_unit
from coordination.rules.faults import BadInput, Fault
from coordination.rules.outcomes import Outcome, Ruling
from coordination.rules.text import gettext as _

LONGEST_REMARK = 2000
_HEADER_WITHIN = 30


@dataclass(frozen=True, slots=True)
class ReplyRow:
    cell_id: str
    operator: str
    ruling: Ruling
    file: str
    row: int
    # The sheet's own header for each column.
    headers: dict[str, str]

    def fault(self, cause: str, column: str) -> Fault:
        return Fault(cause, self.headers.get(column, ""), self.row, self.file)


class NoReplyTable(BadInput):
    """The file is about something else."""


def read_reply(tables: list[Table], filename: str) -> tuple[list[ReplyRow], list[Fault]]:
    """The rows that can be read, and a fault for each value that cannot."""
    rows: list[ReplyRow] = []
    faults: list[Fault] = []
    sheets = [sheet for table in tables if (sheet := _Sheet.of(table))]
    if not sheets:
        cause = _("No table with a column for the cell and one for the answer was found.")
        raise NoReplyTable(unreadable_file(filename, cause).faults)
    for sheet in sheets:
        for row in sheet.rows:
            try:
                rows += sheet.read(row)
            except BadInput as error:
                faults += error.faults
    return rows, faults


class _Sheet:
    def __init__(self, source: str, header: TableRow, rows: list[TableRow]) -> None:
        self.source, self.header = source, header
        self.rows = [row for row in rows if row.values != header.values]
        self.places: dict[str, list[int]] = defaultdict(list)
        for place, title in enumerate(header.values):
            if column := column_of(title):
                self.places[column].append(place)
        # A plainer word serves only where no column has the exact one.
        for exact, plainer in (("answer", "status"), ("max_erp", "erp")):
            self.places[exact] = self.places[exact] or self.places[plainer]
        self.headers = {name: self._title(at[0]) for name, at in self.places.items() if at}

    @classmethod
    def of(cls, table: Table) -> "_Sheet | None":
        for at, row in enumerate(table.rows[:_HEADER_WITHIN]):
            columns = set(map(column_of, row.values))
            if "cell_id" in columns and columns & {"answer", "status"}:
                sheet = cls(table.source, row, table.rows[at + 1 :])
                sheet._check_header()
                return sheet
        return None

    def read(self, row: TableRow) -> Iterator[ReplyRow]:
        values = {name: self._at(row, at[0]) for name, at in self.places.items() if at}
        answer, faults, column = values["answer"], [], "cell_id"
        try:
            cell_id, column = parse_text(values["cell_id"]), "answer"
            if not cell_id and is_blank(answer):
                return
            ruling = Ruling(parse_answer(answer))
            column = "remarks"
            ruling = replace(ruling, text=_joined(self._at(row, at) for at in self.places[column]))
            column = "max_erp"
            ruling = replace(ruling, max_erp_dbw=self._erp_dbw(values.get(column, "")))
            ruling = replace(
                ruling,
                conditions=parse_conditions(
                    {name: values.get(name, "") for name in condition_labels()}
                ),
            )
            column = "operator"
            operator = parse_text(values.get(column, ""))
        except Unreadable as error:
            faults = [Fault(str(error), column)]
        except BadInput as error:
            faults = list(error.faults)
        if faults:
            raise BadInput(
                Fault(f.cause, self.headers[f.field], row.number, self.source) for f in faults
            )
        if cell_id or ruling.outcome is not Outcome.PENDING:
            yield ReplyRow(cell_id, operator, ruling, self.source, row.number, self.headers)

    def _check_header(self) -> None:
        """A wrong guess between two columns would record a wrong outcome."""
        for column in ("answer", "max_erp"):
            filled = [
                at
                for at in self.places[column]
                if any(not is_blank(self._at(row, at)) for row in self.rows)
            ]
            if len(filled) > 1:
                cause = _("These columns seem to say the same. Keep one of them.")
                titles = ", ".join(map(self._title, filled))
                raise BadInput([Fault(cause, titles, self.header.number, self.source)])
            if filled:
                self.places[column], self.headers[column] = filled, self._title(filled[0])

    def _erp_dbw(self, value: Value) -> float | None:
        """In the header's unit, or the value's own. A converted limit is rounded down."""
        if is_blank(value):
            return None
        words = anyascii(self.headers["max_erp"]).lower().replace("_", " ")
        unit = re.search(r"\b(?:dbw|dbm|kw|w)\b", words)
        quantity = "eirp" if re.search(r"e\W*i\W*r\W*p", words) else "erp"
        dbw = MEANINGS[f"{quantity}_{unit[0] if unit else 'dbw'}"].parse(value)
        return dbw if dbw == split_unit(value)[0] else math.floor(round(dbw * 100, 6)) / 100

    def _title(self, place: int) -> str:
        return str(self.header.values[place])

    @staticmethod
    def _at(row: TableRow, place: int) -> Value:
        return row.values[place] if place < len(row.values) else ""


def _joined(remarks: Iterable[Value]) -> str:
    text = " ".join(parse_text(each) for each in remarks if not is_blank(each))
    if len(text) > LONGEST_REMARK:
        raise Unreadable(_("This is longer than %(most)d characters.") % {"most": LONGEST_REMARK})
    return text
