"""The errors shown to users: Refusal for one cause, BadInput for a file's faults."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from coordination.rules.text import gettext as _


class Refusal(Exception):
    """An act that cannot be done, in words fit to show. `field` names the input to blame."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong or doubtful in someone's input, and where it stands."""

    cause: str
    field: str = ""
    row: int | None = None
    file: str = ""

    def at(self, file: str, row: int | None = None) -> "Fault":
        return replace(self, file=file, row=row or self.row)

    def __str__(self) -> str:
        row = _("row %(row)d") % {"row": self.row} if self.row else ""
        place = ", ".join(part for part in (self.file, row, self.field) if part)
        return f"{place}: {self.cause}" if place else self.cause


class BadInput(Refusal):
    """Carries every fault of an input, so that one round of corrections is enough."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))
