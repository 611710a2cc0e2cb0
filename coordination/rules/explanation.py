"""A verdict's reason, in plain sentences for whoever must act on it."""

from collections.abc import Sequence

from coordination.rules.arrangement import Arrangement, CodeSet
from coordination.rules.cells import CellData
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement, Verdict, uses_preferential_code


def why(
    judgement: Judgement, arrangement: Arrangement, border_dbuv_m: float, inner_dbuv_m: float
) -> str:
    """For a cell that the arrangement covers."""
    limits = judgement.limits
    assert limits is not None
    over_border, over_inner = border_dbuv_m - limits.border, inner_dbuv_m - limits.inner
    return _sentence(judgement.verdict, over_border > 0, over_inner > 0) % {
        "border": _difference(over_border),
        "inner": _difference(over_inner),
        "any_code": _difference(border_dbuv_m - limits.all_codes),
        "km": f"{arrangement.levels.inner_line_km:g}",
        "reference": judgement.agreed.reference if judgement.agreed else "",
        "clause": judgement.clause,
    }


def code_rule(cell: CellData, judgement: Judgement, arrangement: Arrangement) -> str:
    """Whether the cell may use its code (§2.2), which no coordination changes."""
    sets = arrangement.preferential_sets(cell.country, cell.technology)
    if not sets:
        return _("The arrangement shares out no codes for this technology.")
    if uses_preferential_code(cell, arrangement):
        sentence = _("%(code)s is among the preferential codes of %(country)s: %(sets)s.")
    elif judgement.code_allowed:
        sentence = _("The field at the border is low enough for any code (%(clause)s).")
    elif cell.code is None:
        sentence = _(
            "No code is declared. At this field only the preferential codes of %(country)s "
            "may be used, even after coordination (%(clause)s): %(sets)s."
        )
    else:
        sentence = _(
            "%(code)s is not allowed. At this field only the preferential codes of %(country)s "
            "may be used, even after coordination (%(clause)s): %(sets)s."
        )
    code = _("Code group %(number)s") if cell.technology == "UMTS" else _("PCI %(number)s")
    return sentence % {
        "code": code % {"number": cell.code},
        "country": arrangement.party(cell.country).country_name,
        "sets": code_ranges(sets),
        "clause": arrangement.clauses.all_codes,
    }


def code_ranges(sets: Sequence[CodeSet]) -> str:
    return ", ".join(f"{each.first}–{each.last}" for each in sets)


def _difference(db: float) -> str:
    """A limit is never said to be passed "by 0.00 dB"."""
    return f"{abs(db):.2f}" if abs(db) >= 0.005 or db == 0 else f"{abs(db):.1g}"


def _sentence(verdict: Verdict, over_border: bool, over_inner: bool) -> str:
    if verdict is Verdict.FREE:
        return _(
            "The field at the border stays %(any_code)s dB under the level for any code, so the "
            "cell needs no coordination and may use any code (%(clause)s)."
        )
    if verdict is Verdict.PREFERENTIAL_ONLY:
        return _(
            "Both limits are kept, so no coordination is needed. The field at the border is "
            "%(any_code)s dB over the level for any code, so the cell must keep to its "
            "country's preferential codes (%(clause)s)."
        )
    if verdict is Verdict.CHANGE_CODE:
        return _(
            "Both limits are kept, but the field at the border is %(any_code)s dB over the level "
            "for any code, and the cell declares none of its country's preferential codes. With "
            "one of those it needs no coordination (%(clause)s)."
        )
    if verdict is Verdict.OPERATOR_ARRANGEMENT:
        return _(
            "A limit is exceeded, but both fields are within the levels of operator arrangement "
            "%(reference)s, so no coordination is needed while that is valid (%(clause)s)."
        )
    if over_border and over_inner:
        return _(
            "The field exceeds the limit at the border by %(border)s dB and on the %(km)s km line "
            "by %(inner)s dB, so the cell must be coordinated (%(clause)s)."
        )
    if over_border:
        return _(
            "The field exceeds the limit at the border by %(border)s dB, so the cell must be "
            "coordinated (%(clause)s)."
        )
    return _(
        "The field exceeds the limit on the %(km)s km line by %(inner)s dB, so the cell must be "
        "coordinated (%(clause)s)."
    )
