"""Proposes an answer to one of the neighbour's cells, for a person to weigh.

It rests on the office's own margins. No arrangement says when consent must be given.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from coordination.rules.cells import CellData
from coordination.rules.codes import CodeRuns, codes_in, runs_of
from coordination.rules.conditions import Conditions, highest_code, shared_azimuths
from coordination.rules.outcomes import Outcome, Ruling
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement

MOST_RUNS_OFFERED = 4
# The neighbour reads these, so they are in English, and name none of our operators.
TOO_STRONG = "The field exceeds the level by {excess:.1f} dB."
OBJECTED = "The cell would interfere with a network on our side."


class Margins(NamedTuple):
    tolerated_excess_db: float
    greatest_cut_db: float


class Codes(NamedTuple):
    """Those that the cell's country may use first, and those of our cells near it."""

    preferential: CodeRuns
    taken: Collection[int]
    # Its margin on its own code, where the stated one rests on a preferential code.
    own_margin_db: float | None = None


@dataclass(frozen=True, slots=True)
class Proposal:
    # None where the figures allow none.
    ruling: Ruling | None
    # In the reader's language.
    reason: str


def propose(
    cell: CellData, judgement: Judgement, margins: Margins, codes: Codes, views: Sequence[Ruling]
) -> Proposal:
    """`views` are what our consulted operators say of the cell. The strictest limit prevails."""
    if judgement.margin_db is None or cell.erp_dbw is None:
        return Proposal(None, _("Its field could not be predicted."))
    if not judgement.has_open_rule:
        return Proposal(None, _("It meets the conditions of no rule, so no level applies."))
    excess_db, needs_code = -judgement.margin_db, codes.own_margin_db is not None
    if codes.own_margin_db is not None and -codes.own_margin_db <= margins.tolerated_excess_db:
        excess_db, needs_code = -codes.own_margin_db, False
    limits = [each.max_erp_dbw for each in views if each.max_erp_dbw is not None]
    if excess_db > margins.tolerated_excess_db:
        limits.append(
            math.floor((cell.erp_dbw - excess_db + margins.tolerated_excess_db) * 10) / 10
        )
    erp_dbw = min(limits, default=None)
    reasons = [_on_the_field(excess_db, margins)]
    if needs_code:
        reasons.append(_("That is with a preferential code."))
    if against_code := _on_the_code(cell, judgement, codes, needs_code=needs_code):
        reasons.append(against_code)
    if any(each.outcome is not Outcome.AGREED for each in views):
        reasons.append(_("An operator objects, or asks for conditions."))

    # Our own limits are no offer where an operator rejects the cell outright.
    if any(each.outcome is Outcome.REFUSED and not each.has_limits for each in views):
        return Proposal(Ruling(Outcome.REFUSED, text=OBJECTED), " ".join(reasons))
    asked = [each.conditions for each in views]
    if not shared_azimuths(asked):
        reason = _("The operators' azimuth ranges have nothing in common. Read them, and decide.")
        return Proposal(None, reason)
    allowed = _allowed_codes(cell, asked, codes if against_code else None)
    if allowed == ():
        reason = _("No code meets all that is asked of this cell. Read the conditions, and decide.")
        return Proposal(None, reason)
    conditions = replace(_strictest(cell, asked), codes=allowed)

    ruling = Ruling(Outcome.AGREED_WITH_CONDITIONS, None, "", erp_dbw, conditions)
    if any(each.outcome is Outcome.REFUSED for each in views):
        ruling = replace(ruling, outcome=Outcome.REFUSED, text=OBJECTED)
    elif erp_dbw is not None and round(cell.erp_dbw - erp_dbw, 6) > margins.greatest_cut_db:
        reasons.append(
            _("It would need a cut of more than %(db)g dB.") % {"db": margins.greatest_cut_db}
        )
        text = TOO_STRONG.format(excess=excess_db) if excess_db > 0 else OBJECTED
        ruling = replace(ruling, outcome=Outcome.REFUSED, text=text)
    elif any(each.outcome is not Outcome.AGREED and not each.has_limits for each in views):
        return Proposal(None, _("An operator sets conditions in words. Read them, and decide."))
    elif not ruling.has_limits:
        ruling = Ruling(Outcome.AGREED)
    return Proposal(ruling, " ".join(reasons))


def _on_the_field(excess_db: float, margins: Margins) -> str:
    figures = {"excess": excess_db, "db": margins.tolerated_excess_db}
    if excess_db <= 0:
        return _("It keeps the levels.")
    if excess_db <= margins.tolerated_excess_db:
        return (
            _("It is %(excess).1f dB over a level, within the %(db)g dB that we tolerate.")
            % figures
        )
    return _("It is %(excess).1f dB over a level, and we tolerate %(db)g dB.") % figures


def _on_the_code(cell: CellData, judgement: Judgement, codes: Codes, *, needs_code: bool) -> str:
    """Why the cell must take another code, or ""."""
    if highest_code(cell) is None:
        return ""
    if cell.code in codes.taken:
        return _("One of our cells nearby has its code.")
    if judgement.code_allowed is False:
        return _("Its code is not allowed at this field.")
    if not needs_code or codes.own_margin_db is None:
        return ""
    if math.isinf(codes.own_margin_db):
        return _("No rule admits its own code.")
    return _("On its own code it is %(db).1f dB over a level.") % {"db": -codes.own_margin_db}


def _allowed_codes(
    cell: CellData, asked: Sequence[Conditions], ours: Codes | None
) -> CodeRuns | None:
    """Those that every operator allows and, given `ours`, that are free. None if any will do."""
    wanted = [codes_in(each.codes) for each in asked if each.codes]
    if ours is None:
        return runs_of(set.intersection(*wanted)) if wanted else None
    every = ((0, highest_code(cell) or 0),)
    free = codes_in(ours.preferential or every).intersection(*wanted).difference(ours.taken)
    # The longest runs, so that the condition stays readable.
    longest = sorted(runs_of(free), key=lambda run: run[0] - run[1])[:MOST_RUNS_OFFERED]
    return tuple(sorted(longest))


def _strictest(cell: CellData, asked: Sequence[Conditions]) -> Conditions:
    """Joins all but the codes. Of two shared ranges, it takes the one that needs the least turn."""

    def turn_deg(span: tuple[float, float]) -> float:
        turned = Conditions(azimuth_deg=span).applied_to(cell).azimuth_deg
        return abs(((turned or 0) - (cell.azimuth_deg or 0) + 180) % 360 - 180)

    tilts = [each.min_downtilt_deg for each in asked if each.min_downtilt_deg is not None]
    is_aimed = any(each.azimuth_deg for each in asked)
    return Conditions(
        max(tilts, default=None),
        min(shared_azimuths(asked), key=turn_deg) if is_aimed else None,
        min(filter(None, (each.max_height_m for each in asked)), default=None),
        until=min(filter(None, (each.until for each in asked)), default=None),
    )
