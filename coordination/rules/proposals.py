"""Proposes an answer to one of the neighbour's cells, for a person to weigh.

It rests on the office's own margins. No arrangement says when consent must be given.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

from coordination.rules.cells import CellData
from coordination.rules.codes import CodeRuns, codes_in, runs_of
from coordination.rules.conditions import NO_CONDITIONS, Conditions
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
    excess_db = -judgement.margin_db
    limits = [each.max_erp_dbw for each in views if each.max_erp_dbw is not None]
    if excess_db > margins.tolerated_excess_db:
        limits.append(
            math.floor((cell.erp_dbw - excess_db + margins.tolerated_excess_db) * 10) / 10
        )
    erp_dbw = min(limits, default=None)
    conditions = reduce(_stricter, (each.conditions for each in views), NO_CONDITIONS)
    reasons = [_on_the_field(excess_db, margins)]
    if cell.code in codes.taken or judgement.code_allowed is False:
        conditions = _stricter(conditions, Conditions(codes=_offered(cell, codes)))
        reasons.append(
            _("One of our cells nearby has its code.")
            if cell.code in codes.taken
            else _("Its code is not allowed at this field.")
        )
    if any(each.outcome is not Outcome.AGREED for each in views):
        reasons.append(_("An operator objects, or asks for conditions."))

    ruling = Ruling(Outcome.AGREED_WITH_CONDITIONS, None, "", erp_dbw, conditions)
    if any(each.outcome is Outcome.REFUSED for each in views):
        # Our own limits are no offer where an operator rejects the cell outright.
        is_outright = any(each.outcome is Outcome.REFUSED and not each.has_limits for each in views)
        ruling = replace(
            Ruling(Outcome.REFUSED) if is_outright else ruling,
            outcome=Outcome.REFUSED,
            text=OBJECTED,
        )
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


def _offered(cell: CellData, codes: Codes) -> CodeRuns | None:
    """The longest free runs, so that the condition stays readable."""
    every = ((0, 63 if cell.technology == "UMTS" else 503),)
    free = runs_of(codes_in(codes.preferential or every).difference(codes.taken))
    longest = sorted(free, key=lambda run: run[0] - run[1])[:MOST_RUNS_OFFERED]
    return tuple(sorted(longest)) or None


def _stricter(one: Conditions, other: Conditions) -> Conditions:
    """Where two ranges of azimuths or of codes cannot be joined, the later one stands."""
    tilts = [each.min_downtilt_deg for each in (one, other) if each.min_downtilt_deg is not None]
    shared = runs_of(codes_in(one.codes or ()) & codes_in(other.codes or ()))
    return Conditions(
        max(tilts, default=None),
        other.azimuth_deg or one.azimuth_deg,
        min(filter(None, (one.max_height_m, other.max_height_m)), default=None),
        shared or other.codes or one.codes,
        min(filter(None, (one.until, other.until)), default=None),
    )
