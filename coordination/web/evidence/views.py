"""One piece of evidence: what it says, what would change it, and whether it still holds."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.documents import exports
from coordination.documents.study import Study
from coordination.models.accounts import Role
from coordination.models.cases import Case
from coordination.models.cell_lists import ListedCell
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.models.requests import RequestedCell
from coordination.radio.advice import ABOVE_A_LIMIT, Advice, tilted
from coordination.rules.explanation import code_ranges, steps_toward
from coordination.rules.faults import BadInput, Refusal
from coordination.rules.permissions import is_held_to_codes
from coordination.rules.verdict import Verdict
from coordination.services import downloads
from coordination.services.cell_lists.loading import assess_cell_again
from coordination.services.cell_lists.network import carrier_partners
from coordination.services.cell_lists.supplements import FilledIn, filled_in
from coordination.services.recomputing import Recomputation, recompute, what_if
from coordination.web.downloads import download
from coordination.web.evidence.forms import WhatIfForm
from coordination.web.pages import Page, Route
from coordination.web.paperwork import slow_download
from coordination.web.templatetags.desk import figure


class OnEvidence(Route):
    @cached_property
    def evidence(self) -> Evidence:
        return get_object_or_404(Evidence.objects.select_related("version"), pk=self.kwargs["pk"])

    @cached_property
    def study(self) -> Study:
        return Study(self.evidence)

    @cached_property
    def registered(self) -> RegisteredCell | None:
        """The cell of the register that this evidence is, or was, about."""
        return RegisteredCell.objects.filter(entries__evidence=self.evidence).first()

    def require_figures(self) -> None:
        if not self.study.lines:
            raise Http404

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"view": self, "evidence": self.evidence, "study": self.study} | context


class Detail(OnEvidence, Page):
    template_name = "evidence/detail.html"

    @property
    def title(self) -> str:
        cell = self.evidence.cell
        return ", ".join(filter(None, [cell.cell_id, cell.site_name])) or _("Unnamed cell")

    @cached_property
    def form(self) -> WhatIfForm:
        return WhatIfForm(self.evidence.cell, self.study.arrangement)

    @cached_property
    def requested(self) -> list[RequestedCell]:
        return list(self.evidence.requested.select_related("request"))

    def filled_in(self) -> list[FilledIn]:
        return filled_in(self.evidence.cell)

    @cached_property
    def partners(self) -> list[ListedCell]:
        """The cell whose carrier this one shares, in the latest list that holds it."""
        listed = self.evidence.listed.order_by("pk").last()
        return list(carrier_partners(listed.cell_list, [listed]).values()) if listed else []

    @cached_property
    def operator_arrangement(self) -> Case | None:
        agreed = self.study.judgement.agreed
        return Case.objects.filter(reference=agreed.reference).first() if agreed else None

    @property
    def offers_request(self) -> bool:
        """Also for a technology that the arrangement does not name, such as NR in the band."""
        return (
            self.evidence.verdict in (Verdict.COORDINATE, Verdict.NOT_COVERED)
            and self.evidence.version is not None
            and self.evidence.country == Office.current().country
        )

    def advice(self) -> list[tuple[str, str]]:
        """Each sentence, with the query that tries it in the what-if form, or ""."""
        return [(text, urlencode(change)) for text, change in self._advice()]

    def _advice(self) -> Iterator[tuple[str, dict[str, object]]]:
        advice, cell, judgement = self.study.advice, self.study.cell, self.study.judgement
        if advice is None:
            return
        yield from self._ways_out(advice)
        yield from self._powers(advice)
        column, extra_deg = advice.downtilt_column, advice.extra_downtilt_deg
        change = {column: getattr(tilted(cell, extra_deg), column)} if extra_deg else {}
        yield advice.downtilt_note, change
        needs_code = not judgement.code_allowed or judgement.verdict is Verdict.CHANGE_CODE
        if (sets := advice.preferential_sets) and needs_code:
            text = _("Any of these preferential codes would be allowed: %(sets)s.")
            yield text % {"sets": code_ranges(sets)}, {cell.code_column: sets[0].first}

    def _ways_out(self, advice: Advice) -> Iterator[tuple[str, dict[str, object]]]:
        """Each condition that would do, beside the cut in power that would do as much."""
        cell, terms = self.study.cell, self.study.arrangement
        dbw = advice.erp_for_any_code_dbw
        if self.study.judgement.verdict in ABOVE_A_LIMIT:
            dbw = advice.erp_without_coordination_dbw
        for way in self.study.judgement.ways_out:
            steps, changes = steps_toward(way, cell, terms)
            text = _("%(steps)s (%(clause)s).")
            if dbw is not None:
                text = _("%(steps)s (%(clause)s), or lower the e.r.p. by %(db).1f dB.")
            text %= {
                "steps": capfirst(steps),
                "clause": terms.clause_of(way.rule),
                "db": math.ceil(round(10 * ((cell.erp_dbw or 0) - (dbw or 0)), 6)) / 10,
            }
            yield text, changes

    def _powers(self, advice: Advice) -> Iterator[tuple[str, dict[str, object]]]:
        cell, judgement, terms = self.study.cell, self.study.judgement, self.study.arrangement
        if (dbw := advice.erp_without_coordination_dbw) is not None:
            if (judgement.margin_db or 0) < 0:
                text = _("An e.r.p. of at most %(dbw)s dBW needs no coordination.")
            else:
                text = _("The e.r.p. could rise to %(dbw)s dBW and still need no coordination.")
            if judgement.rule is not None and terms.rules[judgement.rule].when.code:
                text += " " + _("That is with a preferential code.")
            yield text % {"dbw": figure(dbw)}, {"erp_dbw": dbw}
        dbw = advice.erp_for_any_code_dbw
        if dbw is not None and is_held_to_codes(cell, terms):
            text = _("An e.r.p. of at most %(dbw)s dBW allows any code.")
            yield text % {"dbw": figure(dbw)}, {"erp_dbw": dbw}


class WhatIf(OnEvidence, Page):
    """A page of its own, or only the answer when htmx asks."""

    title = gettext_lazy("What if")

    def get_template_names(self) -> list[str]:
        asked_by_script = self.request.headers.get("HX-Request")
        return ["evidence/parts/trial.html" if asked_by_script else "evidence/what_if.html"]

    @cached_property
    def form(self) -> WhatIfForm:
        return WhatIfForm(self.evidence.cell, self.study.arrangement, self.request.GET)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        self.require_figures()
        trial = self._trial()
        return super().get_context_data(trial=trial and Study(trial), **context)

    def _trial(self) -> Evidence | None:
        if not self.form.is_valid():
            return None
        try:
            return what_if(self.evidence, self.form.changed_cell())
        except BadInput as error:
            for fault in error.faults:
                field = fault.field if fault.field in self.form.fields else None
                self.form.add_error(field, fault.cause)
            return None


class Recompute(OnEvidence, Page):
    template_name = "evidence/recompute.html"
    title = gettext_lazy("Recomputed today")

    @cached_property
    def found(self) -> Recomputation:
        return recompute(self.evidence)

    def further_lines(self) -> list[tuple[str, float, float | None]]:
        """Each line beyond the inner one, with its field as recorded and today."""
        today = {line.km: line.point.field_dbuv_m for line in Study(self.found.today).lines}
        behind = [line for line in self.study.lines if line.km]
        return [(each.name, each.point.field_dbuv_m, today.get(each.km)) for each in behind[1:]]


class AssessAgain(OnEvidence):
    role = Role.OFFICER

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        try:
            fresh = assess_cell_again(self.evidence, by=self.user)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(self.evidence)
        same = _("Today's result is the same, so this evidence stands.")
        messages.success(request, same if fresh == self.evidence else _("This is today's result."))
        return redirect(fresh)


class Export(OnEvidence):
    def get(self, request: HttpRequest, pk: int, ending: str) -> HttpResponseBase:
        if ending == "pdf":
            return slow_download(request, downloads.cell_evidence, pk, back_to=self.evidence)
        name = f"evidence-{slugify(self.evidence.cell_id) or pk}.{ending}"
        try:
            return download(name, self._content(ending))
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(self.evidence)

    def _content(self, ending: str) -> bytes:
        if ending == "json":
            return exports.evidence_json(self.evidence)
        writers = {"csv": exports.points_csv, "geojson": exports.points_geojson}
        if ending not in writers:
            raise Http404
        self.require_figures()
        return writers[ending](self.study)
