"""A verdict's reason, in plain sentences for whoever must act on it."""

from collections.abc import Sequence

from coordination.rules.arrangement import Arrangement, CodeSet, When
from coordination.rules.cells import CellData
from coordination.rules.permissions import DECLARED, LineFields, uses_preferential_code
from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement, Verdict, WayOut, fields_by_line
from coordination.rules.wording import conditions_in_words, listed, on_line, whom


def why(
    judgement: Judgement,
    arrangement: Arrangement,
    border_dbuv_m: float | None,
    inner_dbuv_m: float | None,
    further_dbuv_m: Sequence[float] = (),
) -> str:
    """For a cell that the arrangement covers."""
    limits = judgement.limits
    assert limits is not None
    fields = fields_by_line(arrangement, border_dbuv_m, inner_dbuv_m, further_dbuv_m)
    if judgement.verdict is Verdict.COORDINATE:
        sentence = _why_coordinate(judgement, arrangement, limits.by_line(arrangement), fields)
        if judgement.agreed:
            sentence += " " + _(
                "It keeps the levels of operator arrangement %(reference)s, so with a preferential "
                "code it would need no coordination."
            )
    elif judgement.rule is None:
        sentence = _under_levels(judgement.verdict)
    else:
        sentence = _under_rules(judgement.verdict)
    reason = sentence % {
        "any_code": _difference((border_dbuv_m or 0) - (limits.all_codes or 0)),
        "margin": _difference(judgement.margin_db or 0),
        "whom": "" if judgement.rule is None else whom(arrangement.rules[judgement.rule].when),
        "reference": judgement.agreed.reference if judgement.agreed else "",
        "clause": judgement.clause,
    }
    ways_out = (_way_out(each, judgement.verdict, arrangement) for each in judgement.ways_out)
    return " ".join([reason, *ways_out])


def code_rule(cell: CellData, judgement: Judgement, arrangement: Arrangement) -> str:
    """Whether the cell may use its code (§2.2), which no coordination changes."""
    sets = arrangement.preferential_sets(cell.country, cell.technology)
    if not sets:
        return _("The arrangement shares out no codes for this technology.")
    if uses_preferential_code(cell, arrangement):
        sentence = _("%(code)s is among the preferential codes of %(country)s: %(sets)s.")
    elif arrangement.code_ban is None:
        sentence = _("No code is forbidden. The preferential codes of %(country)s are %(sets)s.")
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
        "country": arrangement.party(cell.country).label,
        "sets": code_ranges(sets),
        "clause": arrangement.clauses.all_codes,
    }


def steps_toward(
    way: WayOut, cell: CellData, arrangement: Arrangement
) -> tuple[str, dict[str, object]]:
    """What the operator must do to meet a rule's conditions, and items of the cell that would."""
    when = arrangement.permissions[way.rule].when
    steps, changes = [], dict[str, object]()
    if "synchronised" in way.unmet:
        in_step = _("synchronise with the neighbour's network")
        steps.append(in_step if when.synchronised else _("declare the cell not synchronised"))
        changes["synchronised"] = when.synchronised
    if "aligned" in way.unmet:
        apart = _("keep the centre frequency off that of the neighbour's carrier")
        steps.append(_("align with the neighbour's carrier") if when.aligned else apart)
        changes["aligned"] = when.aligned
    if "block" in way.unmet:
        bands, width = arrangement.preferential_bands(cell.country), cell.bandwidth_mhz or 0
        steps.append(_("move into %(bands)s") % {"bands": " / ".join(map(str, bands))})
        if fitting := [band for band in bands if band.high_mhz - band.low_mhz >= width]:
            changes["frequency_mhz"] = round(fitting[0].low_mhz + width / 2, 6)
    if "code" in way.unmet:
        sets = arrangement.preferential_sets(cell.country, cell.technology)
        steps.append(_("use a code in %(sets)s") % {"sets": code_ranges(sets)})
        changes[cell.code_column] = sets[0].first
    return listed(steps), changes


def code_ranges(sets: Sequence[CodeSet]) -> str:
    return ", ".join(f"{each.first}–{each.last}" for each in sets)


def _difference(db: float) -> str:
    """A limit is never said to be passed "by 0.00 dB"."""
    return f"{abs(db):.2f}" if abs(db) >= 0.005 or db == 0 else f"{abs(db):.1g}"


def _why_coordinate(
    judgement: Judgement, arrangement: Arrangement, limits: LineFields, fields: LineFields
) -> str:
    if not judgement.has_open_rule:
        return _("The cell meets the conditions of no rule and must be coordinated (%(clause)s).")
    excesses = listed(
        _("%(line)s by %(db)s dB") % {"line": on_line(km), "db": _difference(fields[km] - limit)}
        for km, limit in limits.items()
        if fields[km] > limit
    )
    sentence = _(
        "The field exceeds the limit %(excesses)s, so the cell must be coordinated (%(clause)s)."
    )
    if judgement.rule is not None and arrangement.rules[judgement.rule].when != When():
        sentence += " " + _("That is the limit for %(whom)s.")
    return sentence.replace("%(excesses)s", excesses)


def _way_out(way: WayOut, verdict: Verdict, arrangement: Arrangement) -> str:
    when = arrangement.permissions[way.rule].when
    if verdict in (Verdict.PREFERENTIAL_ONLY, Verdict.CHANGE_CODE):
        sentence = _("It would be free if it were %(conditions)s (%(clause)s).")
    else:
        sentence = _("It would need no coordination if it were %(conditions)s (%(clause)s).")
    sentence %= {
        "conditions": conditions_in_words(when, way.unmet),
        "clause": arrangement.clause_of(way.rule),
    }
    # A cell list's own words, which are English in every language.
    columns = [
        f"“{name}: {'yes' if getattr(when, name) else 'no'}”"
        for name in way.unmet
        if name in DECLARED
    ]
    if columns:
        sentence += " " + _("If it is, declare %(columns)s.") % {"columns": listed(columns)}
    return sentence


def _under_rules(verdict: Verdict) -> str:
    if verdict is Verdict.FREE:
        return _(
            "The field stays %(margin)s dB under the limits for %(whom)s, so no coordination is "
            "needed (%(clause)s)."
        )
    if verdict is Verdict.PREFERENTIAL_ONLY:
        return _(
            "The field stays %(margin)s dB under the limits for %(whom)s, so no coordination is "
            "needed while the cell keeps to its country's preferential codes (%(clause)s)."
        )
    if verdict is Verdict.CHANGE_CODE:
        return _(
            "The field stays %(margin)s dB under the limits for %(whom)s, but the cell declares "
            "none of its country's preferential codes. With one of those it needs no coordination "
            "(%(clause)s)."
        )
    return _(
        "No rule frees the cell, but its field is within the levels of operator arrangement "
        "%(reference)s, so no coordination is needed while that is valid (%(clause)s)."
    )


def _under_levels(verdict: Verdict) -> str:
    """In the words of a text that has two limits, and a level for any code."""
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
    return _(
        "A limit is exceeded, but both fields are within the levels of operator arrangement "
        "%(reference)s, so no coordination is needed while that is valid (%(clause)s)."
    )
