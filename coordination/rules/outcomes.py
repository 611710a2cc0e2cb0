"""Each cell's outcome, from what was answered and what the clock says (§3.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from coordination.rules.clock import Clock
from coordination.rules.text import gettext as _


class Outcome(StrEnum):
    PENDING = "pending"
    AGREED = "agreed"
    AGREED_WITH_CONDITIONS = "agreed_with_conditions"
    REFUSED = "refused"
    TACIT = "tacit"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return {
            Outcome.PENDING: _("Pending"),
            Outcome.AGREED: _("Agreed"),
            Outcome.AGREED_WITH_CONDITIONS: _("Agreed with conditions"),
            Outcome.REFUSED: _("Refused"),
            Outcome.TACIT: _("Coordinated tacitly"),
            Outcome.WITHDRAWN: _("Withdrawn"),
        }[self]


REPLIES = (Outcome.AGREED, Outcome.AGREED_WITH_CONDITIONS, Outcome.REFUSED)
COORDINATED = (Outcome.AGREED, Outcome.AGREED_WITH_CONDITIONS, Outcome.TACIT)


@dataclass(frozen=True, slots=True)
class Ruling:
    """An outcome with its legal date, and the conditions or the reason."""

    outcome: Outcome
    dated: date | None = None
    text: str = ""
    max_erp_dbw: float | None = None

    @property
    def terms(self) -> str:
        if self.max_erp_dbw is None:
            return self.text
        if not self.text:
            return _("e.r.p. at most %(erp).10g dBW") % {"erp": self.max_erp_dbw}
        return _("%(text)s (e.r.p. at most %(erp).10g dBW)") % {
            "text": self.text,
            "erp": self.max_erp_dbw,
        }


UNDECIDED = Ruling(Outcome.PENDING)


def ruling_for(
    answers: Iterable[Ruling], clock: Clock | None, today: date, *, covered: bool, held: bool
) -> Ruling:
    """`answers` stand in the order in which they were recorded.

    The date of a reply decides, not the day it was recorded: a timely one displaces silence and
    a late one changes nothing. A cell that is not covered lies outside the period altogether.
    """
    bound_by = clock if covered else None
    counting = [each for each in answers if _counts(each, bound_by)]
    if counting:
        return max(
            reversed(counting),
            key=lambda each: (each.outcome is Outcome.WITHDRAWN, each.dated or date.min),
        )
    if bound_by and bound_by.has_run_out(today) and not held:
        return Ruling(Outcome.TACIT, bound_by.tacit_on)
    return UNDECIDED


def _counts(answer: Ruling, clock: Clock | None) -> bool:
    if answer.outcome in REPLIES and clock and answer.dated:
        return not clock.has_run_out(answer.dated)
    return answer.outcome is not Outcome.PENDING


class Status(StrEnum):
    DRAFT = "draft"
    UNDELIVERED = "undelivered"
    OPEN = "open"
    HELD = "held"
    COORDINATED = "coordinated"
    TACIT = "tacit"
    PARTLY_REFUSED = "partly_refused"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return {
            Status.DRAFT: _("Draft"),
            Status.UNDELIVERED: _("Not yet delivered"),
            Status.OPEN: _("Awaiting reply"),
            Status.HELD: _("Held"),
            Status.COORDINATED: _("Coordinated"),
            Status.TACIT: _("Coordinated tacitly"),
            Status.PARTLY_REFUSED: _("Partly refused"),
            Status.REFUSED: _("Refused"),
            Status.WITHDRAWN: _("Withdrawn"),
        }[self]


UNFINISHED = (Status.DRAFT, Status.UNDELIVERED, Status.OPEN, Status.HELD)


def status_of(outcomes: Sequence[Outcome], *, draft: bool, received: bool, held: bool) -> Status:
    standing = set(outcomes) - {Outcome.WITHDRAWN}
    if not standing:
        return Status.WITHDRAWN
    if Outcome.PENDING in standing:
        if draft:
            return Status.DRAFT
        if not received:
            return Status.UNDELIVERED
        return Status.HELD if held else Status.OPEN
    if Outcome.REFUSED in standing:
        return Status.REFUSED if len(standing) == 1 else Status.PARTLY_REFUSED
    return Status.TACIT if standing == {Outcome.TACIT} else Status.COORDINATED
