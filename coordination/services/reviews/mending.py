"""Works out what an operator must change in one cell, in figures and in words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from coordination.models.cell_lists import ListedCell
from coordination.models.evidence import assessor_for
from coordination.models.register import Coordination
from coordination.radio.advice import advise, erp_ceilings, own_margin_db
from coordination.rules.cells import CellData
from coordination.rules.changes import CALL_FOR_A_REQUEST, Flag, as_agreed, items_to_restore
from coordination.rules.codes import CodeRuns, codes_in, preferential_runs, runs_of
from coordination.rules.columns import label_of, with_unit
from coordination.rules.explanation import steps_toward
from coordination.rules.outcomes import COORDINATED
from coordination.rules.verdict import Verdict, WayOut


@dataclass(frozen=True)
class Fix:
    """One cell to mend.

    An agreed cell needs every change that is named. Any other needs the code, if one is named,
    and either the e.r.p. or the downtilt.
    """

    listed: ListedCell
    # One of `codes_to_take` that no cell nearby uses.
    code: int | None = None

    @property
    def is_over_a_level(self) -> bool:
        return (self.listed.margin_db or 0) < 0 or self.listed.verdict == Verdict.COORDINATE

    @property
    def erp_dbw(self) -> float | None:
        """The highest that its agreement allows or, without one, that needs no coordination."""
        if agreed := self._as_agreed:
            return agreed.erp_dbw
        ceilings = erp_ceilings(self.listed.evidence.assessment)
        return ceilings[0] if ceilings and self.is_over_a_level else None

    @property
    def codes_to_take(self) -> CodeRuns:
        """The codes that would do, where its own does not."""
        evidence, basis = self.listed.evidence, self._agreement
        preferential = preferential_runs(
            evidence.cell, evidence.version.terms if evidence.version else None
        )
        agreed = basis.ruling.conditions.codes if basis else None
        if not agreed:
            return preferential if self._needs_preferential_code else ()
        if evidence.cell.code in codes_in(agreed) and not self._needs_preferential_code:
            return ()
        # No agreement lifts the code rule (§2.2).
        limits = evidence.assessment.judgement.limits
        ban = limits.all_codes if limits and preferential else None
        is_banned = ban is not None and (evidence.border_dbuv_m or 0) > ban
        return runs_of(codes_in(agreed) & codes_in(preferential)) or (() if is_banned else agreed)

    @property
    def ways_out(self) -> tuple[WayOut, ...]:
        return () if self._agreement else self.listed.evidence.assessment.judgement.ways_out

    @property
    def missing(self) -> str:
        cell = self.listed.evidence.cell
        items = (
            cell.missing_for_request() if self.is_over_a_level else cell.missing_for_assessment()
        )
        return ", ".join(map(label_of, items))

    @property
    def in_words(self) -> str:
        sentences = [*(self._on_the_agreement() if self._agreement else self._on_the_levels())]
        if self.missing:
            sentences.append(_("Missing: %(items)s.") % {"items": self.missing})
        return " ".join(sentences)

    def extra_downtilt_deg(self, *, may_search: bool) -> float | None:
        """What restores the agreed tilt or, by a search, ends the need for coordination."""
        evidence = self.listed.evidence
        if agreed := self._as_agreed:
            short_deg = round(agreed.total_downtilt_deg - evidence.cell.total_downtilt_deg, 6)
            return short_deg if short_deg > 0 and self._to_restore else None
        if not (may_search and self.is_over_a_level):
            return None
        advice = advise(assessor_for(evidence), evidence.assessment)
        if advice is None or (advice.downtilt_needs_code and not self._needs_preferential_code):
            return None
        return advice.extra_downtilt_deg

    @property
    def _flags(self) -> list[Flag]:
        return self.listed.registered.flags if self.listed.registered else []

    @cached_property
    def _agreement(self) -> Coordination | None:
        basis = self.listed.registered.basis if self.listed.registered else None
        if basis is None or Flag.AGREEMENT_ENDED in self._flags:
            return None
        return basis if basis.ruling_in_effect.outcome in COORDINATED else None

    @cached_property
    def _as_agreed(self) -> CellData | None:
        basis, cell = self._agreement, self.listed.evidence.cell
        return as_agreed(basis.compared_with(cell), basis.max_erp_dbw) if basis else None

    @property
    def _to_restore(self) -> list[str]:
        """No item where only its code is wrong, whatever else has changed harmlessly."""
        basis, agreed, cell = self._agreement, self._as_agreed, self.listed.evidence.cell
        if basis is None or agreed is None:
            return []
        only_on_code = {Flag.CODE_NOT_ALLOWED, Flag.CONDITION_BROKEN}.issuperset(self._flags)
        broken = replace(basis.ruling.conditions.broken_by(cell), codes=None)
        if self.listed.is_as_registered and only_on_code and not broken:
            return []
        return items_to_restore(agreed, cell)

    @cached_property
    def _needs_preferential_code(self) -> bool:
        listed, version = self.listed, self.listed.evidence.version
        if listed.code_allowed is False:
            return True
        if self._agreement or version is None:
            return False
        return listed.verdict in (Verdict.COORDINATE, Verdict.CHANGE_CODE) and (
            own_margin_db(listed.evidence.assessment, version.terms) is not None
        )

    def _on_the_agreement(self) -> Iterator[str]:
        assert self._agreement
        listed = self.listed
        if broken := self._agreement.ruling.limits_broken_by(listed.evidence.cell):
            yield _("It breaks what was agreed: %(limits)s.") % {"limits": broken}
        elif listed.is_as_registered:
            yield from (x.explanation for x in sorted(CALL_FOR_A_REQUEST.intersection(self._flags)))
        else:
            yield listed.evidence.why
        if items := self._to_restore:
            changes = "; ".join(_stated(item, getattr(self._as_agreed, item)) for item in items)
            yield _("To keep within the agreement, set all of these: %(items)s.") % {
                "items": changes
            }
        yield from self._on_the_code()

    def _on_the_levels(self) -> Iterator[str]:
        evidence = self.listed.evidence
        if Flag.AGREEMENT_ENDED in self._flags:
            yield Flag.AGREEMENT_ENDED.explanation
        if self.erp_dbw is not None:
            sentence = _("It needs coordination, unless its e.r.p. is at most %(erp)g dBW.")
            yield sentence % {"erp": self.erp_dbw}
            if self._needs_preferential_code:
                yield _("That is with a preferential code.")
        elif self.is_over_a_level:
            yield evidence.why
        yield from self._on_the_code()
        for way in self.ways_out:
            assert evidence.version
            steps, _changes = steps_toward(way, evidence.cell, evidence.version.terms)
            yield _("To need no coordination at its present e.r.p.: %(steps)s.") % {"steps": steps}

    def _on_the_code(self) -> Iterator[str]:
        if self.code is None:
            if self._needs_preferential_code:
                yield _("Change its code to a preferential one.")
        elif self._needs_preferential_code:
            yield _("Change its code to a preferential one, such as %(code)d.") % {
                "code": self.code
            }
        else:
            yield _("Change its code to an agreed one, such as %(code)d.") % {"code": self.code}


def _stated(item: str, value: object) -> str:
    if isinstance(value, bool):
        # A cell list's own words, which are English in every language.
        return f"“{item}: {'yes' if value else 'no'}”"
    if isinstance(value, int | float):
        return f"{label_of(item)} {with_unit(f'{value:.10g}', item)}"
    return f"{label_of(item)} {value or '—'}"
