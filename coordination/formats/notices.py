"""A cell together with what is asked for it, as an ITU notice or a row of a list says it."""

import re
from dataclasses import dataclass
from enum import StrEnum

from coordination.formats.t12.values import ONE_SECOND_DEG, references_of
from coordination.formats.values import Value, parse_text, unreadable
from coordination.rules.cells import CellData
from coordination.rules.text import gettext as _

_SAME_FREQUENCY_MHZ = 0.0005
# The cells of a notice with several antennas are its reference with /1, /2 and so on.
_ANTENNA_NUMBER = re.compile(r"/\d+$")


class Action(StrEnum):
    ADD = "ADD"
    MODIFY = "MODIFY"
    SUPPRESS = "SUPPRESS"
    WITHDRAW = "WITHDRAW"

    @property
    def carries_data(self) -> bool:
        """The other two only name their target."""
        return self in (Action.ADD, Action.MODIFY)


@dataclass(frozen=True, slots=True)
class Target:
    """The earlier cell that an action aims at: by its ID, or else by frequency and position."""

    cell_id: str = ""
    operator: str = ""
    frequency_mhz: float | None = None
    latitude: float | None = None
    longitude: float | None = None

    @classmethod
    def of(cls, cell: CellData) -> "Target":
        if cell.cell_id:
            return cls(cell.cell_id, cell.operator)
        return cls("", cell.operator, cell.frequency_mhz, cell.latitude, cell.longitude)

    @property
    def is_complete(self) -> bool:
        return bool(self.cell_id) or None not in (self.frequency_mhz, self.latitude, self.longitude)

    def matches(self, cell: CellData) -> bool:
        """A frequency and position match every sector of the site on that frequency."""
        if self.operator and cell.operator and self.operator.casefold() != cell.operator.casefold():
            return False
        if self.cell_id:
            notice_id = _ANTENNA_NUMBER.sub("", cell.cell_id)
            references = references_of(cell.cell_id, cell.operator)
            return self.cell_id in (cell.cell_id, notice_id, *references)
        return all(
            ours is not None and theirs is not None and abs(ours - theirs) <= tolerance
            for ours, theirs, tolerance in (
                (self.frequency_mhz, cell.frequency_mhz, _SAME_FREQUENCY_MHZ),
                (self.latitude, cell.latitude, ONE_SECOND_DEG),
                (self.longitude, cell.longitude, ONE_SECOND_DEG),
            )
        )


@dataclass(frozen=True, slots=True)
class Notice:
    """`agreed_by` lists the administrations that have agreed, which T12 calls COORD."""

    cell: CellData
    action: Action = Action.ADD
    target: Target | None = None
    agreed_by: tuple[str, ...] = ()

    @classmethod
    def of(cls, item: "Notice | CellData") -> "Notice":
        return item if isinstance(item, Notice) else cls(item)


def parse_action(value: Value) -> Action:
    try:
        return Action(parse_text(value).upper())
    except ValueError:
        cause = _("%(value)s is not an action. Give one of %(choices)s.")
        raise unreadable(cause, value, choices=", ".join(Action)) from None


def incomplete_target() -> str:
    return _("The action does not name its target, by an ID or by a frequency and position.")
