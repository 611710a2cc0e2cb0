"""The form on which staff fill in Annex 6 items for many cells of a list at once."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from coordination.models.cell_lists import ListedCell
from coordination.models.requests import Request
from coordination.rules.cells import CellData
from coordination.rules.supplements import EFFECTIVE_HEIGHT, FILLABLE
from coordination.services.assessments import current_assessor
from coordination.services.cell_lists import filling, network
from coordination.services.cell_lists.filling import HeightFrom
from coordination.web.assessments.overview import OnList
from coordination.web.assessments.typed import item_field
from coordination.web.pages import Act

HEIGHTS_PREVIEWED = 5


class FillForm(forms.Form):
    correct = forms.BooleanField(
        label=_("Also replace what staff filled in before"), required=False
    )

    def __init__(
        self, *, scopes: dict[str, str], items: list[str], has_terrain: bool, **options: Any
    ) -> None:
        super().__init__(**options)
        self.fields["cells"] = forms.ChoiceField(
            label=_("Which cells"), choices=list(scopes.items()), widget=forms.RadioSelect
        )
        for item in items:
            if item == EFFECTIVE_HEIGHT:
                self.fields["height_from"] = _height_field(has_terrain)
            self.fields[item] = item_field(item)
        if EFFECTIVE_HEIGHT in items:
            self.fields[EFFECTIVE_HEIGHT].label = _("Or one effective height for all (m)")
        self.fields["correct"] = self.fields.pop("correct")


def _height_field(has_terrain: bool) -> forms.Field:
    sources = [each for each in HeightFrom if has_terrain or each != HeightFrom.TERRAIN]
    terrain = _("From the terrain it is the greatest of 36 directions.")
    return forms.TypedChoiceField(
        label=_("Each cell's own effective height"),
        help_text=terrain if has_terrain else "",
        choices=[("", ""), *((each.value, each.label) for each in sources)],
        coerce=HeightFrom,
        empty_value=None,
        required=False,
    )


class FillIn(OnList, Act):
    title = _("Fill in Annex 6 items")
    template_name = "assessments/fill.html"
    form_class = FillForm
    button = _("Fill in and assess again")

    @property
    def back_url(self) -> str:
        return self.address("cell-list-detail")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.cell_list.is_finished:
            return redirect(self.back_url)
        if not self.items:
            messages.info(request, gettext("These cells lack nothing that a request needs."))
            return redirect(self.back_url)
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def scopes(self) -> dict[str, QuerySet[ListedCell]]:
        shown = self.shown()
        return {"over": filling.over_a_level(shown), "all": filling.requestable(shown)}

    @cached_property
    def blanks(self) -> dict[str, int]:
        return filling.blanks(self.scopes["all"])

    @cached_property
    def given(self) -> dict[str, int]:
        return filling.given_by_staff(self.scopes["all"])

    @cached_property
    def items(self) -> list[str]:
        return [item for item in FILLABLE if item in self.blanks or item in self.given]

    def summary(self) -> list[tuple[str, int, int]]:
        return [(each, self.blanks.get(each, 0), self.given.get(each, 0)) for each in self.items]

    @cached_property
    def has_terrain(self) -> bool:
        return current_assessor().setting.terrain is not None

    def heights(self) -> list[tuple[CellData, float | None]]:
        """What the terrain gives for the worst few sites."""
        if not (self.has_terrain and EFFECTIVE_HEIGHT in self.items):
            return []
        worst = network.worst_of_each_mast(self.scopes["all"]).order_by(*network.WORST_FIRST)
        cells = [each.evidence.cell for each in worst[:HEIGHTS_PREVIEWED]]
        heights = filling.heights_from_terrain(cells, current_assessor().setting)
        return [(cell, heights.get(cell)) for cell in cells]

    def requests(self) -> list[Request]:
        return filling.requests_holding(self.scopes["all"])

    def get_form_kwargs(self) -> dict[str, Any]:
        over, every = (cells.count() for cells in self.scopes.values())
        scopes = {
            "over": gettext("Those over a level (%(count)d)") % {"count": over},
            "all": gettext("All home cells in the band (%(count)d)") % {"count": every},
        }
        if over in (0, every):
            del scopes["over"]
        return super().get_form_kwargs() | {
            "scopes": scopes,
            "items": self.items,
            "has_terrain": self.has_terrain,
            "initial": {"cells": next(iter(scopes))},
        }

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        form = super().get_form(form_class)
        if not self.given:
            del form.fields["correct"]
        return form

    def perform(self, data: dict[str, Any]) -> None:
        among = self.scopes[data["cells"]]
        before = set(among.values_list("position", "neighbour", "finding"))
        drafts = [each for each in filling.requests_holding(among) if each.is_draft]
        if "take_out" in self.request.POST:
            filled = filling.take_out(self.cell_list, among, by=self.user)
        else:
            filled = filling.fill_in(
                self.cell_list,
                among,
                {item: data[item] for item in self.items if data[item] is not None},
                height_from=data.get("height_from"),
                correct=data.get("correct", False),
                by=self.user,
            )
        self._report(filled, before)
        for draft in drafts if filled.cells else ():
            note = gettext("%(draft)s holds some of these cells. Open it to take the new data.")
            messages.info(self.request, note % {"draft": draft.reference})

    def _report(self, filled: filling.Filled, before: set[tuple[int, str, str]]) -> None:
        if count := filled.cells:
            done = ngettext(
                "%(count)d cell was changed, in your name.",
                "%(count)d cells were changed, in your name.",
                count,
            )
            messages.success(self.request, done % {"count": count})
        elif not filled.without_terrain:
            unchanged = gettext(
                "Nothing was changed. Only blanks are filled in, unless you tick "
                "“Also replace what staff filled in before”."
            )
            messages.info(self.request, unchanged)
        if count := filled.without_terrain:
            gap = ngettext(
                "%(count)d cell got no effective height: the terrain has a gap within 15 km.",
                "%(count)d cells got no effective height: the terrain has a gap within 15 km.",
                count,
            )
            messages.warning(self.request, gap % {"count": count})
        now = self.cell_list.cells.values_list("position", "neighbour", "finding")
        if self.cell_list.is_finished and (count := len(before.difference(now))):
            moved = ngettext("%(count)d verdict changed.", "%(count)d verdicts changed.", count)
            messages.warning(self.request, moved % {"count": count})
