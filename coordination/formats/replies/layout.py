"""Finds a reply's header in a table, and the column that gives each item."""

import re

from coordination.formats.conditions import condition_labels
from coordination.formats.replies.headers import (
    ANSWER_KINDS,
    CELL_KINDS,
    ERP_KINDS,
    TEXT_KINDS,
    kind_of,
)
from coordination.formats.sheets.tables import Table, TableRow
from coordination.formats.values import Value, is_blank
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

_HEADER_WITHIN = 30
_UNIT = re.compile(r"\D{0,12}|.{0,12}Hz\W?")


def value_at(row: TableRow, place: int | None) -> Value:
    return row.values[place] if place is not None and place < len(row.values) else ""


class Layout:
    """The rows under a header, with each column's title and kind, and each item's place."""

    def __init__(self, table: Table, header: TableRow, rows: list[TableRow]) -> None:
        self.table, self.header = table, header
        self.rows = [row for row in rows if row.values != header.values]
        self.titles = [str(title) for title in header.values]
        self.kinds = list(map(kind_of, self.titles))
        if self.rows and self._holds_units(self.rows[0]):
            self._add_units(self.rows.pop(0))
        self.places = {
            "cell_id": self._first_filled(CELL_KINDS),
            "operator": self._first_filled(("operator",)),
            "answer": self._only(ANSWER_KINDS),
            "max_erp": self._only(ERP_KINDS),
            **{name: self._only((name,)) for name in ("reduction", *condition_labels())},
        }
        self.headers = {name: self.titles[at] for name, at in self.places.items() if at is not None}

    @classmethod
    def of(cls, table: Table) -> "Layout | None":
        """None for a table without a column of cells and one of answers."""
        for at, row in enumerate(table.rows[:_HEADER_WITHIN]):
            kinds = set(map(kind_of, row.values))
            if kinds.intersection(CELL_KINDS) and kinds.intersection(ANSWER_KINDS):
                return cls(table, row, table.rows[at + 1 :])
        return None

    def of_kind(self, *kinds: str) -> list[int]:
        """The places of such columns, from left to right."""
        return [at for at, kind in enumerate(self.kinds) if kind in kinds]

    def is_filled(self, place: int) -> bool:
        return any(not is_blank(value_at(row, place)) for row in self.rows)

    def fault(self, cause: str, row: TableRow, *places: int) -> Fault:
        titles = ", ".join(self.titles[at] or f"#{at + 1}" for at in places)
        return Fault(cause, titles, row.number, self.table.source)

    def rivalry(self, row: TableRow, *places: int) -> BadInput:
        """The refusal to choose between columns: a wrong guess would record a wrong outcome."""
        cause = _("These columns seem to say the same. Keep one of them.")
        return BadInput([self.fault(cause, row, *places)])

    def _holds_units(self, row: TableRow) -> bool:
        places = self.of_kind(*CELL_KINDS, *ANSWER_KINDS)
        is_about_a_cell = any(not is_blank(value_at(row, at)) for at in places)
        return not is_about_a_cell and all(_UNIT.fullmatch(str(each)) for each in row.values)

    def _add_units(self, row: TableRow) -> None:
        for at, (title, unit) in enumerate(zip(self.titles, row.values, strict=False)):
            if not is_blank(unit) and self.kinds[at] not in TEXT_KINDS:
                self.titles[at] = f"{title} ({str(unit).strip('()[]')})"
                self.kinds[at] = kind_of(self.titles[at])

    def _first_filled(self, kinds: tuple[str, ...]) -> int | None:
        places = [at for kind in kinds for at in self.of_kind(kind)]
        return next(filter(self.is_filled, places), places[0] if places else None)

    def _only(self, kinds: tuple[str, ...]) -> int | None:
        """The column of the surest kind that the table has. Two filled ones are refused."""
        places: list[int] = next(filter(None, map(self.of_kind, kinds)), [])
        filled = list(filter(self.is_filled, places))
        if len(filled) > 1:
            raise self.rivalry(self.header, *filled)
        return next(iter(filled or places), None)
