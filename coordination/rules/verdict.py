"""Decides whether a cell needs coordination, from its highest fields (§2, §3.1, §4.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from operator import attrgetter

from coordination.rules.arrangement import Arrangement, named_lines
from coordination.rules.cells import CellData
from coordination.rules.permissions import (
    CHANGEABLE,
    LineFields,
    Weighing,
    correction_db,
    is_held_to_codes,
    limits_of,
    uses_preferential_code,
    weigh,
)
from coordination.rules.text import gettext as _


class Verdict(StrEnum):
    COORDINATE = "coordinate"
    CHANGE_CODE = "change_code"
    PREFERENTIAL_ONLY = "preferential_only"
    OPERATOR_ARRANGEMENT = "operator_arrangement"
    FREE = "free"
    NOT_COVERED = "not_covered"
    # Only for a request that must be recorded although it lacks what a prediction needs.
    INCOMPLETE = "incomplete"

    @property
    def label(self) -> str:
        return {
            Verdict.COORDINATE: _("Needs coordination"),
            Verdict.CHANGE_CODE: _("Change the code"),
            Verdict.PREFERENTIAL_ONLY: _("Preferential codes only"),
            Verdict.OPERATOR_ARRANGEMENT: _("Under an operator arrangement"),
            Verdict.FREE: _("Free"),
            Verdict.NOT_COVERED: _("Not covered"),
            Verdict.INCOMPLETE: _("Data incomplete"),
        }[self]


@dataclass(frozen=True, slots=True)
class Limits:
    """One rule's limits for one bandwidth, in dB(µV/m). None on a line where it sets none."""

    border: float | None
    inner: float | None
    # At the border, above which other codes are forbidden.
    all_codes: float | None
    correction_db: float
    # On the lines beyond the inner one.
    further: tuple[float | None, ...] = ()

    def by_line(self, arrangement: Arrangement) -> dict[float, float]:
        limits = arrangement.by_line(self.border, self.inner, self.further)
        return {km: limit for km, limit in limits.items() if limit is not None}


@dataclass(frozen=True, slots=True)
class AgreedLevels:
    """A valid operator arrangement's own levels, for the reference bandwidth (§4.1)."""

    reference: str
    border_dbuv_m: float | None
    inner_dbuv_m: float | None

    def by_line(self, arrangement: Arrangement, bandwidth_mhz: float) -> dict[float, float]:
        correction = correction_db(bandwidth_mhz, arrangement.reference_bandwidth_mhz)
        levels = arrangement.by_line(self.border_dbuv_m, self.inner_dbuv_m)
        return {km: level + correction for km, level in levels.items() if level is not None}


@dataclass(frozen=True, slots=True)
class WayOut:
    """A rule whose limits the cell keeps, and the conditions of it that the cell does not meet."""

    rule: int
    unmet: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Judgement:
    verdict: Verdict
    clause: str = ""
    code_allowed: bool | None = None
    # Of the rule that decided or came nearest. Under [levels], always those of §2.1.
    limits: Limits | None = None
    # Room under the nearest of those limits; negative where one is exceeded.
    margin_db: float | None = None
    # The operators' levels that the cell keeps, even where its code bars it from relying on them.
    agreed: AgreedLevels | None = None
    # That rule's place among the [[rules]], from 0; None under [levels].
    rule: int | None = None
    # False where the cell meets the conditions of no rule, whatever its code.
    has_open_rule: bool = True
    # Room before the cell is no longer free with any code; None where it cannot be.
    free_margin_db: float | None = None
    ways_out: tuple[WayOut, ...] = ()


def limits_for(arrangement: Arrangement, bandwidth_mhz: float, rule: int = 0) -> Limits:
    """§2.3: every level moves with the size of the block."""
    terms, ban = arrangement.permissions[rule], arrangement.code_ban
    border, inner, further = named_lines(
        dict.fromkeys(arrangement.lines_km) | limits_of(terms, bandwidth_mhz)
    )
    all_codes = None
    if ban:
        all_codes = ban.forbidden_above_dbuv_m
        all_codes += correction_db(bandwidth_mhz, ban.reference_bandwidth_mhz)
    correction = correction_db(bandwidth_mhz, terms.reference_bandwidth_mhz)
    return Limits(border, inner, all_codes, correction, further)


def judge(
    cell: CellData,
    arrangement: Arrangement,
    border_dbuv_m: float | None,
    inner_dbuv_m: float | None,
    agreed_levels: Iterable[AgreedLevels] = (),
    further_dbuv_m: Sequence[float] = (),
) -> Judgement:
    """Compares unrounded; a field equal to a limit does not exceed it."""
    assert cell.bandwidth_mhz is not None
    fields = fields_by_line(arrangement, border_dbuv_m, inner_dbuv_m, further_dbuv_m)
    weighings, clauses = weigh(cell, arrangement, fields), arrangement.clauses
    verdict, decisive = _decided(weighings)
    stated = weighings[0] if arrangement.levels else decisive
    limits = limits_for(arrangement, cell.bandwidth_mhz, stated.number)
    # Neither coordination nor an operator arrangement lifts §2.2.
    is_banned = limits.all_codes is not None and is_held_to_codes(cell, arrangement)
    code_room_db = (limits.all_codes or 0) - fields[0] if is_banned else float("inf")
    code_allowed = code_room_db >= 0 or uses_preferential_code(cell, arrangement)

    clause, agreed = arrangement.clause_of(decisive.number), None
    if cell.technology not in arrangement.technologies:
        verdict, clause = Verdict.NOT_COVERED, clauses.preferential_use
    elif verdict is Verdict.CHANGE_CODE and not code_allowed:
        clause = clauses.all_codes
    elif verdict is Verdict.COORDINATE:
        clause = clauses.coordination
        for each in agreed_levels:
            if _is_within(each.by_line(arrangement, cell.bandwidth_mhz), fields, weighings):
                agreed = each
                break
        if agreed and code_allowed:
            verdict, clause = Verdict.OPERATOR_ARRANGEMENT, clauses.operators
    any_code = [each.margin_db for each in weighings if not (each.unmet or each.rule.when.code)]
    return Judgement(
        verdict,
        clause,
        code_allowed,
        limits,
        margin_db=stated.margin_db,
        agreed=agreed,
        rule=None if arrangement.levels else stated.number,
        has_open_rule=stated.is_open,
        free_margin_db=min(max(any_code), code_room_db) if any_code else None,
        ways_out=_ways_out(verdict, weighings),
    )


def fields_by_line(
    arrangement: Arrangement, border: float | None, inner: float | None, further: Sequence[float]
) -> LineFields:
    fields = arrangement.by_line(border, inner, further)
    return {km: field for km, field in fields.items() if field is not None}


def _decided(weighings: Sequence[Weighing]) -> tuple[Verdict, Weighing]:
    """The first verdict that fits, with the rule for it that leaves the most room."""
    by_room = sorted(weighings, key=attrgetter("margin_db"), reverse=True)
    for verdict, fits in (
        (Verdict.FREE, lambda each: each.holds and not each.rule.when.code),
        (Verdict.PREFERENTIAL_ONLY, lambda each: each.holds),
        (Verdict.CHANGE_CODE, lambda each: each.is_open and each.margin_db >= 0),
        (Verdict.COORDINATE, lambda each: each.is_open),
        (Verdict.COORDINATE, lambda each: CHANGEABLE.issuperset(each.unmet)),
    ):
        if decisive := next(filter(fits, by_room), None):
            return verdict, decisive
    return Verdict.COORDINATE, by_room[0]


def _is_within(agreed: LineFields, fields: LineFields, weighings: Sequence[Weighing]) -> bool:
    """Operators' levels replace the limits on the lines that they name, and on no others."""
    if not agreed or any(fields[km] > level for km, level in agreed.items()):
        return False
    return agreed.keys() == fields.keys() or any(
        all(fields[km] <= limit for km, limit in each.limits.items() if km not in agreed)
        for each in weighings
        if each.is_open
    )


def _ways_out(verdict: Verdict, weighings: Sequence[Weighing]) -> tuple[WayOut, ...]:
    """Those that would better the verdict, and ask for no more than another does."""
    if verdict in (Verdict.FREE, Verdict.NOT_COVERED):
        return ()
    must_free = verdict in (Verdict.PREFERENTIAL_ONLY, Verdict.CHANGE_CODE)
    ways: list[WayOut] = []
    asked: list[set[tuple[str, object]]] = []
    for each in sorted(weighings, key=lambda each: len(each.unmet)):
        if each.margin_db < 0 or each.is_open or (must_free and each.rule.when.code):
            continue
        if CHANGEABLE.issuperset(each.unmet):
            changes = {(name, getattr(each.rule.when, name)) for name in each.unmet}
            if not any(earlier <= changes for earlier in asked):
                ways.append(WayOut(each.number, each.unmet))
                asked.append(changes)
    return tuple(ways)
