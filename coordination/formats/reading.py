"""What comes of reading a cell list: its rows, and all that is wrong or unclear in it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from coordination.formats.notices import Notice
from coordination.formats.values import Value, parse_text
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

_MOST_CHOICES_NAMED = 12


@dataclass(frozen=True, slots=True)
class ExtraColumn:
    """A column that the caller wants beside the cell's own. `parse` may raise Unreadable."""

    name: str
    aliases: tuple[str, ...] = ()
    parse: Callable[[Value], Any] = parse_text
    label: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Row(Notice):
    """One cell of a file. In a T12 file, `row` is the line on which its notice begins.

    `unreadable` names the items left blank for a fault or an open question, which a caller
    should not report again as missing. `extras` holds only values that are not blank.
    """

    row: int
    source: str
    extras: Mapping[str, Any] = field(default_factory=dict)
    unreadable: frozenset[str] = frozenset()
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)

    def place(self, fault: Fault) -> Fault:
        """The fault with this row's file, sheet and number, and the file's name for the column."""
        return Fault(fault.cause, self.headers.get(fault.field, fault.field), self.row, self.source)


@dataclass(frozen=True, slots=True)
class Question:
    """A column that a person must explain. `choices` pairs each answer with its label."""

    header: str
    cause: str
    samples: tuple[str, ...]
    choices: tuple[tuple[str, str], ...]

    def as_fault(self, file: str) -> Fault:
        figures = {"cause": self.cause, "samples": "; ".join(map(repr, self.samples[:3]))}
        if len(self.choices) > _MOST_CHOICES_NAMED:
            text = _("%(cause)s It holds %(samples)s. Name it as the template does, or remove it.")
        else:
            text = _("%(cause)s It holds %(samples)s. Name it as one of: %(names)s.")
            figures["names"] = ", ".join(key for key, _label in self.choices[:-1])
        return Fault(text % figures, self.header, file=file)


@dataclass(slots=True)
class Reading:
    """`columns` names the cell items and extra columns that the file gives, even if blank.

    `left_out` holds the headers of the columns that were known to be needless.
    """

    file: str
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    columns: frozenset[str] = frozenset()
    administration: str = ""
    sent_on: date | None = None
    left_out: list[str] = field(default_factory=list)
    is_notices: bool = False

    @property
    def cells(self) -> list[CellData]:
        return [row.cell for row in self.rows]

    @property
    def problems(self) -> list[Fault]:
        """All that stops the list from being used where nobody can be asked."""
        return [question.as_fault(self.file) for question in self.questions] + self.faults

    def raise_if_faulty(self) -> None:
        if problems := self.problems:
            raise BadInput(problems)
