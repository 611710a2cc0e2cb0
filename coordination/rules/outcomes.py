"""Decides each requested cell's outcome, from the answers and the deadlines (§3.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from coordination.rules.cells import CellData
from coordination.rules.changes import LEAST_RISE_DB
from coordination.rules.clock import Clock
from coordination.rules.conditions import NO_CONDITIONS, Conditions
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
    """An outcome with its legal date, and the conditions or the reason.

    The limits that come with a refusal are its counter-proposal.
    """

    outcome: Outcome
    dated: date | None = None
    text: str = ""
    max_erp_dbw: float | None = None
    conditions: Conditions = NO_CONDITIONS

    @property
    def has_limits(self) -> bool:
        return self.max_erp_dbw is not None or bool(self.conditions)

    @property
    def is_counter_proposal(self) -> bool:
        return self.outcome is Outcome.REFUSED and self.has_limits

    @property
    def limits(self) -> str:
        parts = list(self.conditions.in_words())
        if self.max_erp_dbw is not None:
            parts.insert(0, _("e.r.p. at most %(erp).10g dBW") % {"erp": self.max_erp_dbw})
        return "; ".join(parts)

    def limits_broken_by(self, cell: CellData) -> str:
        """In words; "" where the cell keeps them all."""
        erp = self.max_erp_dbw
        is_above = erp is not None and (cell.erp_dbw or 0) > erp + LEAST_RISE_DB
        broken = self.conditions.broken_by(cell)
        return replace(self, max_erp_dbw=erp if is_above else None, conditions=broken).limits

    @property
    def terms(self) -> str:
        """Events quote this in English, and `verify` compares: never reword what it gives."""
        limits = self.limits
        if self.is_counter_proposal:
            limits = _("counter-proposal: %(limits)s") % {"limits": limits}
        return f"{self.text} ({limits})" if self.text and limits else self.text or limits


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
