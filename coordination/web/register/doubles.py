"""Asking staff whether two cells are one, and merging them."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.operators import Operator
from coordination.models.register import PossibleDouble, RegisteredCell
from coordination.services.register import doubles, merging
from coordination.web.pages import Act
from coordination.web.register.cell import OnCell

PAIRS_SHOWN = 100


class PairsForm(forms.Form):
    pairs = forms.ModelMultipleChoiceField(
        PossibleDouble.objects.all(),
        error_messages={
            "required": _("Tick at least one pair."),
            "invalid_choice": _("Someone has answered for these cells meanwhile."),
        },
    )
    answer = forms.ChoiceField(choices=[("same", "same"), ("distinct", "distinct")])


class Doubles(Act):
    title = _("Possible doubles")
    intro = _("Each pair is asked about once. A merge cannot be undone.")
    template_name = "register/doubles.html"
    form_class = PairsForm
    back_url = reverse_lazy("register-doubles")

    @cached_property
    def count(self) -> int:
        return doubles.open_cell_pairs().count()

    def pairs(self) -> list[tuple[int, tuple[RegisteredCell, RegisteredCell]]]:
        shown = doubles.open_cell_pairs().select_related("earlier__basis", "later__basis")
        return [(each.pk, (each.earlier, each.later)) for each in shown[:PAIRS_SHOWN]]

    @cached_property
    def operators(self) -> list[tuple[Operator, Operator]]:
        return doubles.open_operator_pairs()

    def perform(self, data: dict[str, Any]) -> None:
        if data["answer"] == "same":
            count = merging.merge_pairs(data["pairs"], by=self.user)
            done = _("Pairs merged: %(count)d.")
        else:
            count = merging.tell_apart(data["pairs"], by=self.user)
            done = _("Pairs kept apart: %(count)d.")
        messages.success(self.request, done % {"count": count})


class Merge(OnCell, Act):
    intro = _(
        "For a cell that is on file twice. It keeps the requests and history of both, and either "
        "name finds it. This cannot be undone."
    )
    button = _("Merge the two cells")
    done = _("The cells are merged.")

    @property
    def title(self) -> str:
        return _("Merge %(cell)s with its double") % {"cell": self.registered}

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        choices = [(each.pk, _label(each)) for each in doubles.near(self.registered)]
        form.fields["double"] = forms.TypedChoiceField(
            label=_("The same cell is also on file as"),
            choices=[("", _("Choose a cell")), *choices],
            coerce=int,
            help_text=_("Cells with the same ID, and those within about 5 km, nearest first."),
        )
        return form

    def perform(self, data: dict[str, Any]) -> RegisteredCell:
        double = RegisteredCell(pk=data["double"])
        return merging.merge_cells(self.registered, double, by=self.user)


def _label(cell: RegisteredCell) -> str:
    emission = f"{cell.technology} {cell.frequency_mhz:g} MHz" if cell.frequency_mhz else ""
    facing = "" if cell.azimuth_deg is None else f"{cell.azimuth_deg:g}°"
    parts = cell.cell_id, cell.site_name, cell.operator, emission, facing, cell.stands.label
    return " · ".join(filter(None, parts))
