"""From the highest field on each line to a verdict (§2, §3.1, §4.1)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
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

    def toward(self, neighbour_name: str) -> str:
        """The label, with the neighbour of whom alone it speaks."""
        if not neighbour_name or self is Verdict.INCOMPLETE:
            return self.label
        return _("%(verdict)s toward %(country)s") % {
            "verdict": self.label,
            "country": neighbour_name,
        }


@dataclass(frozen=True, slots=True)
class Limits:
    """The arrangement's levels for one bandwidth, in dB(µV/m)."""

    border: float
    inner: float
    all_codes: float
    correction_db: float


@dataclass(frozen=True, slots=True)
class AgreedLevels:
    """A valid operator arrangement's own levels, for the reference bandwidth (§4.1)."""

    reference: str
    border_dbuv_m: float
    inner_dbuv_m: float


@dataclass(frozen=True, slots=True)
class Judgement:
    verdict: Verdict
    clause: str = ""
    code_allowed: bool | None = None
    limits: Limits | None = None
    # Room under the nearer of the two §2.1 levels; negative where one is exceeded.
    margin_db: float | None = None
    agreed: AgreedLevels | None = None


def limits_for(arrangement: Arrangement, bandwidth_mhz: float) -> Limits:
    """§2.3: all three levels move with the size of the block."""
    levels = arrangement.levels
    correction = 10 * math.log10(bandwidth_mhz / levels.reference_bandwidth_mhz)
    return Limits(
        border=levels.border_dbuv_m + correction,
        inner=levels.inner_dbuv_m + correction,
        all_codes=levels.all_codes_dbuv_m + correction,
        correction_db=correction,
    )


def uses_preferential_code(cell: CellData, arrangement: Arrangement) -> bool:
    own_sets = arrangement.preferential_sets(cell.country, cell.technology)
    return cell.code is not None and any(cell.code in each for each in own_sets)


def judge(
    cell: CellData,
    arrangement: Arrangement,
    border_dbuv_m: float,
    inner_dbuv_m: float,
    agreed_levels: Iterable[AgreedLevels] = (),
) -> Judgement:
    """Compares unrounded; a field equal to a limit does not exceed it."""
    assert cell.bandwidth_mhz is not None
    clauses = arrangement.clauses
    limits = limits_for(arrangement, cell.bandwidth_mhz)
    margin = min(limits.border - border_dbuv_m, limits.inner - inner_dbuv_m)
    any_code = border_dbuv_m <= limits.all_codes
    # Neither coordination nor an operator arrangement lifts §2.2.
    code_allowed = any_code or uses_preferential_code(cell, arrangement)

    def found(verdict: Verdict, clause: str, agreed: AgreedLevels | None = None) -> Judgement:
        return Judgement(verdict, clause, code_allowed, limits, margin, agreed)

    if cell.technology not in arrangement.technologies:
        return found(Verdict.NOT_COVERED, clauses.preferential_use)
    if margin < 0:
        for agreed in agreed_levels if code_allowed else ():
            if (
                border_dbuv_m <= agreed.border_dbuv_m + limits.correction_db
                and inner_dbuv_m <= agreed.inner_dbuv_m + limits.correction_db
            ):
                return found(Verdict.OPERATOR_ARRANGEMENT, clauses.operators, agreed)
        return found(Verdict.COORDINATE, clauses.coordination)
    if any_code:
        return found(Verdict.FREE, clauses.all_codes)
    if code_allowed:
        return found(Verdict.PREFERENTIAL_ONLY, clauses.preferential_use)
    return found(Verdict.CHANGE_CODE, clauses.all_codes)
