"""The operators, their contacts and the band charts."""

from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from coordination.models.base import matching
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator, OperatorContact, OperatorName
from coordination.rules.rights import held_on
from coordination.services.operators import directory
from coordination.services.operators.rights import arrangements_of
from coordination.services.register import doubles, merging
from coordination.web.forms import DayField, ParagraphField
from coordination.web.lists import Link, ListPage
from coordination.web.operator_arrangements.listing import Listed, listed
from coordination.web.operators.chart import BandChart, band_charts
from coordination.web.pages import Act, Page, Route
from coordination.web.tables import Table


def country_choices() -> list[tuple[str, str]]:
    arrangements = arrangements_of(Office.current().country)
    parties = (party for terms in arrangements for party in terms.parties)
    return list({party.country: party.label for party in parties}.items())


class OperatorTable(Table):
    name = tables.Column(linkify=True, order_by="folded_name")
    country = tables.Column()
    held = tables.Column(_("Rights of use (transmit)"), empty_values=(), orderable=False)
    email = tables.Column(_("Outcome letters go to"))

    def __init__(self, *args: Any, day: date, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.day = day

    def render_held(self, record: Operator) -> str:
        return self.value_held(record) or "—"

    def value_held(self, record: Operator) -> str:
        bands = held_on((right.holding for right in record.rights.all()), self.day)
        return ", ".join(map(str, bands))


class OperatorFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Search"), method="named")
    country = django_filters.ChoiceFilter(choices=country_choices, label=_("Country"))
    # Chooses what the table and the charts show, not which operators.
    day = django_filters.DateFilter(
        label=_("Rights as on"), widget=DayField.widget, method=lambda operators, *_: operators
    )

    def named(self, operators: QuerySet, _name: str, words: str) -> QuerySet:
        formerly = OperatorName.objects.filter(matching(words, "folded_name")).values("operator")
        return operators.filter(matching(words, "folded_name") | Q(pk__in=formerly))


class OperatorList(ListPage):
    title = _("Operators")
    template_name = "operators/list.html"
    when_empty = _("No operator is on file yet.")
    links = [Link(_("Add an operator"), "operator-add")]
    queryset = Operator.objects.prefetch_related("rights")
    table_class = OperatorTable
    filterset_class = OperatorFilter

    @cached_property
    def day(self) -> date:
        try:
            chosen = DayField(required=False).clean(self.request.GET.get("day"))
        except forms.ValidationError:
            chosen = None  # The filter's own field shows the error.
        return chosen or Office.current().today()

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"day": self.day}

    def doubles(self) -> list[tuple[Operator, Operator]]:
        return doubles.open_operator_pairs()

    def charts(self) -> list[BandChart]:
        return list(band_charts(Office.current().country, self.day))


class OnOperator(Route):
    @cached_property
    def operator(self) -> Operator:
        """The address of a double that was merged leads to the operator that took it in."""
        pk = self.kwargs["pk"]
        takers = (each.pk for each in Operator.objects.all() if pk in each.merged_pks)
        return Operator.objects.filter(pk=pk).first() or get_object_or_404(
            Operator, pk=next(takers, pk)
        )

    @property
    def back_url(self) -> str:
        return self.operator.get_absolute_url()


class OperatorDetail(OnOperator, Page):
    template_name = "operators/detail.html"

    @cached_property
    def today(self) -> date:
        return Office.current().today()

    def arrangements(self) -> list[Listed]:
        joined = OperatorArrangement.objects.filter(participants__operator=self.operator)
        return listed(joined.distinct().order_by("-pk"))

    def history(self) -> QuerySet[Event]:
        return directory.history_of(self.operator)


class OperatorForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=directory.LONGEST_NAME,
        help_text=_("As in its cell lists. Capitals and accents do not matter."),
    )
    email = forms.EmailField(
        label=_("E-mail address for outcome letters"), max_length=254, required=False
    )
    address = ParagraphField(label=_("Postal address"), max_length=1000, required=False)


class NewOperatorForm(OperatorForm):
    country = forms.ChoiceField(
        label=_("Country"),
        choices=country_choices,
        widget=forms.RadioSelect,
        initial=lambda: Office.current().country,
    )
    field_order = ["country"]


class ChangeForm(OperatorForm):
    other_names = ParagraphField(
        label=_("Former names and other spellings"),
        max_length=4000,
        required=False,
        help_text=_("One a line. Files may use any. A name that you change is kept by itself."),
    )
    field_order = ["name", "other_names"]

    def clean_other_names(self) -> list[str] | None:
        if "other_names" not in self.data:
            return None
        return [line for line in self.cleaned_data["other_names"].splitlines() if line.strip()]


class AddOperator(Act):
    form_class = NewOperatorForm
    title = _("Add an operator")
    done = _("The operator is on file. Record its rights of use next.")

    def perform(self, data: dict[str, Any]) -> Operator:
        return directory.add_operator(**data, by=self.user)


class OperatorAct(OnOperator, Act):
    template_name = "operators/act.html"


class ChangeOperator(OperatorAct):
    form_class = ChangeForm
    title = _("Change the operator's details")
    done = _("Saved.")

    def get_initial(self) -> dict[str, Any]:
        details = {name: getattr(self.operator, name) for name in OperatorForm.base_fields}
        return details | {"other_names": "\n".join(self.operator.all_names[1:])}

    def perform(self, data: dict[str, Any]) -> None:
        directory.change_operator(self.operator, **data, by=self.user)


class MergeOperators(OperatorAct):
    template_name = "operators/merge.html"
    title = _("Merge two operators")
    intro = _(
        "For an operator that is on file twice. This one takes in the other's cells, rights and "
        "contacts, and keeps its name as a spelling. This cannot be undone. For a change of "
        "holder, transfer the right of use instead."
    )
    button = _("Merge")

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        others = Operator.objects.filter(country=self.operator.country)
        form.fields["double"] = forms.ModelChoiceField(
            others.exclude(pk=self.operator.pk),
            label=_("%(operator)s is also on file as") % {"operator": self.operator},
            initial=self.request.GET.get("double"),
        )
        return form

    def perform(self, data: dict[str, Any]) -> None:
        if "distinct" in self.request.POST:
            directory.tell_apart(self.operator, data["double"], by=self.user)
            messages.success(self.request, _("They are kept apart."))
        else:
            merging.merge_operators(self.operator, data["double"], by=self.user)
            messages.success(self.request, _("The operators are merged."))


class ContactForm(forms.Form):
    name = forms.CharField(label=_("Name or department"), max_length=200)
    email = forms.EmailField(label=_("E-mail address"), max_length=254, required=False)
    telephone = forms.CharField(label=_("Telephone"), max_length=50, required=False)


class AddContact(OperatorAct):
    form_class = ContactForm
    title = _("Add a contact")
    done = _("The contact is on file.")

    def perform(self, data: dict[str, Any]) -> None:
        directory.add_contact(self.operator, **data, by=self.user)


class RemoveContact(OperatorAct):
    title = _("Remove a contact")
    button = _("Remove")
    done = _("The contact was removed.")

    @cached_property
    def contact(self) -> OperatorContact:
        return get_object_or_404(self.operator.contacts, pk=self.kwargs["contact"])

    @property
    def intro(self) -> str:
        return str(self.contact)

    def perform(self, data: dict[str, Any]) -> None:
        directory.remove_contact(self.contact, by=self.user)
