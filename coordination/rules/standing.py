"""Decides a cell's coordination status in the register, from its verdict and its requests."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from coordination.rules.cells import CellData
from coordination.rules.changes import CALL_FOR_A_REQUEST, Flag, departures, evident_rise_db
from coordination.rules.findings import breaks_code_rule
from coordination.rules.outcomes import COORDINATED, Outcome, Ruling
from coordination.rules.permissions import DECLARED
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement, Verdict


class Standing(StrEnum):
    NOT_REQUESTED = "not_requested"
    PENDING = "pending"
    COORDINATED = "coordinated"
    COORDINATED_WITH_CONDITIONS = "coordinated_with_conditions"
    REFUSED = "refused"
    CHANGE_CODE = "change_code"
    FREE = "free"
    NOT_COVERED = "not_covered"
    INCOMPLETE = "incomplete"
    SUPPRESSED = "suppressed"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return {
            Standing.NOT_REQUESTED: _("Not yet requested"),
            Standing.PENDING: _("Pending"),
            Standing.COORDINATED: _("Coordinated"),
            Standing.COORDINATED_WITH_CONDITIONS: _("Coordinated with conditions"),
            Standing.REFUSED: _("Refused"),
            Standing.CHANGE_CODE: _("Change the code"),
            # Not "Free", which is a verdict: a cell kept to preferential codes stands so too.
            Standing.FREE: _("No request needed"),
            Standing.NOT_COVERED: _("Not covered"),
            Standing.INCOMPLETE: _("Data incomplete"),
            Standing.SUPPRESSED: _("Suppressed"),
            Standing.WITHDRAWN: _("Withdrawn"),
        }[self]


AGREED = (Standing.COORDINATED, Standing.COORDINATED_WITH_CONDITIONS)

_BY_OUTCOME = {
    Outcome.PENDING: Standing.PENDING,
    Outcome.AGREED: Standing.COORDINATED,
    Outcome.TACIT: Standing.COORDINATED,
    Outcome.AGREED_WITH_CONDITIONS: Standing.COORDINATED_WITH_CONDITIONS,
    Outcome.REFUSED: Standing.REFUSED,
}
_BY_VERDICT = {
    Verdict.COORDINATE: Standing.NOT_REQUESTED,
    Verdict.CHANGE_CODE: Standing.CHANGE_CODE,
    Verdict.PREFERENTIAL_ONLY: Standing.FREE,
    Verdict.OPERATOR_ARRANGEMENT: Standing.FREE,
    Verdict.FREE: Standing.FREE,
    Verdict.NOT_COVERED: Standing.NOT_COVERED,
    Verdict.INCOMPLETE: Standing.INCOMPLETE,
}
NEED_NO_REQUEST = tuple(each for each in Verdict if _BY_VERDICT[each] is Standing.FREE)


@dataclass(frozen=True, slots=True)
class Attempt:
    """One version of a cell that was put to the other office, and what came of it."""

    requested: CellData
    ruling: Ruling
    # The most that today's field exceeds that version's at any one point, if known.
    rise_db: float | None = None
    # Whether the last day that its conditions name is over.
    has_ended: bool = False

    def departures_of(self, cell: CellData) -> list[Flag]:
        if self.ruling.outcome is Outcome.REFUSED:  # A counter-proposal binds nobody.
            return departures(self.requested, cell, self.rise_db)
        flags = departures(self.requested, cell, self.rise_db, self.ruling.max_erp_dbw)
        if self.ruling.conditions.broken_by(cell):
            flags.append(Flag.CONDITION_BROKEN)
        return [*flags, Flag.AGREEMENT_ENDED] if self.has_ended else flags

    def settles(self, cell: CellData) -> bool:
        """A refusal holds for the very emission refused; anything else also for a weaker one."""
        if self.ruling.outcome is Outcome.REFUSED:
            if any(getattr(cell, item) != getattr(self.requested, item) for item in DECLARED):
                return False
            return evident_rise_db(self.requested, cell) == 0 and not self.departures_of(cell)
        return not self.departures_of(cell)

    def is_spent(self, verdict: Verdict) -> bool:
        """It is an agreement that has run out, on a cell that needs no other."""
        is_over = self.has_ended and self.ruling.outcome in COORDINATED
        return is_over and verdict in (*NEED_NO_REQUEST, Verdict.CHANGE_CODE)


@dataclass(frozen=True, slots=True)
class Position:
    standing: Standing
    flags: tuple[Flag, ...] = ()
    needs_request: bool = False
    # The index of the attempt that the standing rests on.
    basis: int | None = None


def position_of(cell: CellData, judgement: Judgement, attempts: Sequence[Attempt]) -> Position:
    """`attempts` run from the newest. An older agreement stands while the cell keeps within it."""
    code_flags = (Flag.CODE_NOT_ALLOWED,) if breaks_code_rule(judgement) else ()
    exceeds = judgement.verdict is Verdict.COORDINATE
    live = [at for at, each in enumerate(attempts) if each.ruling.outcome in _BY_OUTCOME]
    fitting = [at for at in live if attempts[at].settles(cell)]
    # A cell that has been changed since a refusal starts afresh.
    unrefused = [at for at in live if attempts[at].ruling.outcome is not Outcome.REFUSED]
    if not fitting and not unrefused:
        return Position(_BY_VERDICT[judgement.verdict], code_flags, exceeds)
    basis = (fitting or unrefused)[0]
    flags = attempts[basis].departures_of(cell)
    needs_request = exceeds and not CALL_FOR_A_REQUEST.isdisjoint(flags)
    standing = _BY_OUTCOME[attempts[basis].ruling.outcome]
    return Position(standing, (*flags, *code_flags), needs_request, basis)
