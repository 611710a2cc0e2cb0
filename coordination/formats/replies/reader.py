"""Reads any table that has a column of cells and a column of answers."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from coordination.formats.conditions import condition_labels, parse_conditions
from coordination.formats.limits import unreadable_file
from coordination.formats.replies.headers import (
    ANSWER_KINDS,
    TEXT_KINDS,
    is_in_decibels,
    power_meaning,
)
from coordination.formats.replies.layout import Layout, value_at
from coordination.formats.replies.words import is_no_condition, outcome_named, parse_answer
from coordination.formats.sheets.tables import Table, TableRow
from coordination.formats.values import (
    Unreadable,
    Value,
    fold,
    is_blank,
    parse_number,
    parse_text,
    split_unit,
    without_thousands_mark,
)
from coordination.rules.conditions import Conditions
from coordination.rules.faults import BadInput, Fault
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.rules.text import gettext as _

LONGEST_REMARK = 2000


@dataclass(frozen=True, slots=True)
class ReplyRow:
    cell_id: str
    operator: str
    ruling: Ruling
    # By how much the requested e.r.p. must fall.
    reduction_db: float
    file: str
    row: int
    # The sheet's own header for each column.
    headers: dict[str, str]

    def fault(self, cause: str, column: str) -> Fault:
        return Fault(cause, self.headers.get(column, ""), self.row, self.file)


@dataclass
class Reply:
    """The rows that can be read, a fault for each that cannot, and what was left unread."""

    rows: list[ReplyRow] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


class NoReplyTable(BadInput):
    """The file is about something else."""


def read_reply(tables: list[Table], filename: str) -> Reply:
    """Reads each of a file's tables that holds answers."""
    layouts = [layout for table in tables if (layout := Layout.of(table))]
    if not layouts:
        cause = _("No table with a column for the cell and one for the answer was found.")
        raise NoReplyTable(unreadable_file(filename, cause).faults)
    reply = Reply()
    for layout in layouts:
        reply.warnings += _unread_columns(layout)
        for row in layout.rows:
            try:
                reply.rows += _Row(layout, row, reply.warnings).read()
            except BadInput as error:
                reply.faults += error.faults
    return reply


def _unread_columns(layout: Layout) -> Iterator[Fault]:
    cause = _("This column was not read. If it sets a limit, record that by hand.")
    for at, kind in enumerate(layout.kinds):
        is_doubtful = kind in ("unclear_limit", "possible_limit", "erp") or not layout.titles[at]
        if is_doubtful and at not in layout.places.values() and layout.is_filled(at):
            yield layout.fault(cause, layout.header, at)


class _Row:
    def __init__(self, layout: Layout, row: TableRow, warnings: list[Fault]) -> None:
        self.layout, self.row, self.warnings = layout, row, warnings

    def read(self) -> Iterator[ReplyRow]:
        self._check_not_split()
        with self._item("cell_id") as value:
            cell_id = parse_text(value)
        outcome = self._outcome()
        if outcome is Outcome.PENDING:
            if limits := self._filled("max_erp", "reduction", *condition_labels()):
                self._warn(_("This row has a limit but no answer, and was not read."), limits[0])
            if not cell_id:
                return
        text = self._text()
        if outcome is Outcome.AGREED and self._states_conditions():
            outcome = Outcome.AGREED_WITH_CONDITIONS
        ruling = Ruling(outcome, None, text, self._erp_dbw(), self._conditions())
        with self._item("operator") as value:
            operator = parse_text(value)
        place = self.layout.table.source, self.row.number, self.layout.headers
        yield ReplyRow(cell_id, operator, ruling, self._reduction_db(), *place)

    def _check_not_split(self) -> None:
        """Refuses a row in which an unquoted comma has made two values of one."""
        layout, values = self.layout, self.row.values
        surplus = values[len(layout.titles) :]
        if not all(map(is_blank, surplus)):
            cause = _("This row has more values than the header. Is there a comma in one of them?")
            raise BadInput([layout.fault(cause, self.row, len(layout.titles) - 1)])
        for at in self._filled("max_erp", "erp", "reduction", "min_downtilt_deg", "max_height_m"):
            pair = f"{values[at]},{value_at(self.row, at + 1)}"
            if layout.table.sheet or not re.fullmatch(r"-?\d+,\d{1,2}(?: ?dB\w?)?", pair):
                continue
            if surplus or layout.kinds[at + 1] in TEXT_KINDS or not layout.titles[at + 1]:
                cause = _("This and the next value may be one number. Use a decimal point.")
                raise BadInput([layout.fault(cause, self.row, at)])

    def _outcome(self) -> Outcome:
        """The answer. Another column may give it or add conditions, but not contradict it."""
        kinds, main = self.layout.kinds, self.layout.places["answer"]
        said: dict[Outcome, int] = {}
        filled = self._filled(*ANSWER_KINDS)
        for at in filled:
            value = self.row.values[at]
            if at == main:
                with self._blaming(at):
                    said[parse_answer(value, yes_agrees=kinds[at] != "question")] = at
            elif (other := outcome_named(value, yes_agrees=kinds[at] == "consent")) in REPLIES:
                said[Outcome(other)] = at
        if Outcome.AGREED_WITH_CONDITIONS in said:
            said.pop(Outcome.AGREED, None)
        if len(said) > 1:
            raise self.layout.rivalry(self.row, *said.values())
        if said and main not in filled:
            self._warn(_("The answer is blank, so it was taken from this column."), *said.values())
        elif filled and not said:
            self._warn(_("The answer is blank, and this column was not read."), *filled)
        return next(iter(said), Outcome.PENDING)

    def _text(self) -> str:
        text = ""
        for at in self._filled(*TEXT_KINDS):
            with self._blaming(at):
                value = self.row.values[at]
                if self.layout.kinds[at] == "remarks" or not is_no_condition(value):
                    text = f"{text} {parse_text(value)}".strip()
                if len(text) > LONGEST_REMARK:
                    cause = _("This is longer than %(most)d characters.")
                    raise Unreadable(cause % {"most": LONGEST_REMARK})
        return text

    def _states_conditions(self) -> bool:
        """Whether a text is headed as a condition. One that may be a mere remark is warned of."""
        places = self._filled("conditions", "remarks_or_conditions")
        stated = [at for at in places if not is_no_condition(self.row.values[at])]
        if any(self.layout.kinds[at] == "conditions" for at in stated):
            return True
        if stated:
            self._warn(_("This text was read as a remark, and not as a condition."), *stated)
        return False

    def _erp_dbw(self) -> float | None:
        """The limit, in the header's unit or the value's own. A converted one is rounded down."""
        with self._item("max_erp") as value:
            if is_blank(value):
                return None
            if not (meaning := power_meaning(self.layout.headers["max_erp"])):
                raise _unclear_power()
            if meaning.may_reach_thousands:
                value = without_thousands_mark(value, self.layout.table.decimal_mark)
            dbw: float = meaning.parse(value)
            return dbw if dbw == split_unit(value)[0] else math.floor(round(dbw * 100, 6)) / 100

    def _reduction_db(self) -> float:
        with self._item("reduction") as value:
            if is_blank(value):
                return 0
            unit = fold(split_unit(value)[1])
            if unit != "db" and not is_in_decibels(self.layout.headers["reduction"]):
                raise _unclear_power()
            # People write a reduction with either sign.
            return abs(parse_number(value, "dB"))

    def _conditions(self) -> Conditions:
        layout = self.layout
        typed = {name: value_at(self.row, layout.places[name]) for name in condition_labels()}
        try:
            return parse_conditions(typed)
        except BadInput as error:
            raise BadInput(
                Fault(each.cause, layout.headers[each.field], self.row.number, layout.table.source)
                for each in error.faults
            ) from None

    def _filled(self, *kinds: str) -> list[int]:
        return [at for at in self.layout.of_kind(*kinds) if not is_blank(value_at(self.row, at))]

    def _warn(self, cause: str, *places: int) -> None:
        self.warnings.append(self.layout.fault(cause, self.row, *places))

    @contextmanager
    def _item(self, name: str) -> Iterator[Value]:
        """Gives an item's value, and names its column if that proves unreadable."""
        place = self.layout.places[name]
        with self._blaming(place or 0):
            yield value_at(self.row, place)

    @contextmanager
    def _blaming(self, place: int) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            raise BadInput([self.layout.fault(str(error), self.row, place)]) from None


def _unclear_power() -> Unreadable:
    return Unreadable(
        _(
            "The header leaves this limit in doubt. Give the highest e.r.p. in dBW, dBm or W, "
            "or a reduction in dB."
        )
    )
