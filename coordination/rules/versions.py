"""Picks the agreed or pending data that count for a cell that was requested more than once.

A change replaces an agreement only once it is agreed itself. Until then, and if it is
refused or withdrawn, the earlier agreement stands.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

from coordination.rules.cells import CellData
from coordination.rules.changes import Flag
from coordination.rules.outcomes import COORDINATED, Outcome
from coordination.rules.standing import Attempt, Position, Standing, position_of
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement


class VersionState(StrEnum):
    REQUESTED = "requested"
    STANDING = "standing"
    SUPERSEDED = "superseded"
    ENDED = "ended"

    @property
    def label(self) -> str:
        return {
            VersionState.REQUESTED: _("Requested"),
            VersionState.STANDING: _("Stands"),
            VersionState.SUPERSEDED: _("Superseded"),
            VersionState.ENDED: _("Ended"),
        }[self]


def state_of(outcome: Outcome, *, is_basis: bool, is_suppressed: bool) -> VersionState:
    if outcome is Outcome.PENDING:
        return VersionState.REQUESTED
    if outcome not in COORDINATED or is_suppressed:
        return VersionState.ENDED
    return VersionState.STANDING if is_basis else VersionState.SUPERSEDED


def version_shown(declared: CellData | None, attempts: Sequence[Attempt]) -> int | None:
    """The index of the attempt whose data stand for the cell, or None for the declared data.

    `attempts` run from the newest. `declared` is from the operator's own list, which says what
    is on the air, and so gives way only where it repeats a change that is still pending.
    """
    agreed, pending = _having(attempts, *COORDINATED), _having(attempts, Outcome.PENDING)
    if declared is None:
        refused = _having(attempts, Outcome.REFUSED)
        return next(iter(agreed or pending or refused or range(len(attempts))), None)
    is_asked_for = any(attempts[at].requested == declared for at in pending)
    return agreed[0] if agreed and is_asked_for else None


def position_among(
    cell: CellData, judgement: Judgement, attempts: Sequence[Attempt], *, is_declared: bool
) -> Position:
    """As `position_of`, except that no pending or refused change hides an agreement."""
    agreed = _having(attempts, *COORDINATED)
    if attempts and not is_declared and len(_having(attempts, Outcome.WITHDRAWN)) == len(attempts):
        return Position(Standing.WITHDRAWN)
    latest = position_of(cell, judgement, attempts)
    if not agreed:
        return latest
    stands = position_of(cell, judgement, [attempts[at] for at in agreed])
    assert stands.basis is not None
    basis, flags = agreed[stands.basis], stands.flags
    if latest.standing is Standing.REFUSED and not attempts[basis].settles(cell):
        flags = (*flags, Flag.CHANGE_REFUSED)
    needs_request = stands.needs_request and latest.needs_request
    return replace(stands, basis=basis, flags=flags, needs_request=needs_request)


def _having(attempts: Sequence[Attempt], *outcomes: Outcome) -> list[int]:
    return [at for at, each in enumerate(attempts) if each.ruling.outcome in outcomes]
