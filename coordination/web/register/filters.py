"""The same filters narrow the register's list, its exports and its map."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.cell_lists import CellList
from coordination.models.operators import Operator
from coordination.models.register import RegisterQuerySet
from coordination.rules.standing import Standing
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.listing import gone
from coordination.web.assessments.cell_columns import CellSearch
from coordination.web.lists import LabelFilter


class FlaggedFilter(django_filters.Filter):
    field_class = forms.BooleanField

    def filter(self, qs: RegisterQuerySet, value: bool) -> RegisterQuerySet:
        return qs.flagged() if value else qs


class RegisterFilter(django_filters.FilterSet):
    q = CellSearch(label=_("Site, operator, cell or PCI"))
    country = django_filters.ChoiceFilter(label=_("Country"))
    operator = django_filters.ChoiceFilter("operator_key", label=_("Operator"))
    standing = LabelFilter(Standing, label=_("Standing"), method="standing_so")
    verdict = LabelFilter(Verdict, label=_("Verdict"))
    flagged = FlaggedFilter(label=_("Flagged only"))
    gone_from = django_filters.ModelChoiceFilter(
        method="only_gone", queryset=CellList.objects.all(), widget=forms.HiddenInput
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        versions = ArrangementVersion.objects.all()
        parties = {p.country: p.label for each in versions for p in each.terms.parties}
        operators = dict(Operator.objects.values_list("folded_name", "name"))
        self.filters["country"].extra["choices"] = sorted(parties.items())
        self.filters["operator"].extra["choices"] = sorted(operators.items())

    def standing_so(self, cells: RegisterQuerySet, _name: str, standing: str) -> QuerySet:
        """An agreed cell whose change is pending is both."""
        if standing == Standing.PENDING:
            return cells.filter(pending__isnull=False)
        return cells.filter(standing=standing)

    def only_gone(self, cells: RegisterQuerySet, _name: str, cell_list: CellList) -> QuerySet:
        return cells & gone(cell_list)
