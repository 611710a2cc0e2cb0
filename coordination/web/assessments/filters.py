"""The same filters narrow a list's cells, its sites, its map and its downloads."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.models.base import folded
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.geography import current_geography
from coordination.rules.changes import Change
from coordination.rules.countries import country_name
from coordination.rules.findings import Finding
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists import listing
from coordination.services.reviews.progress import letters_before, since_our_letter
from coordination.web.assessments.cell_columns import CellSearch
from coordination.web.forms import DayInput
from coordination.web.lists import LabelFilter

WARNING_LABELS = {
    "flagged": _("Beyond what was requested or agreed"),
    "wrong_code": _("Code not allowed"),
    "outside_rights": _("Outside the operator's rights"),
    "unassessed": _("Near a border that was not assessed"),
}
PROGRESS_LABELS = {
    "to_request": _("Still to request"),
    "requested": _("Already in a request"),
    "superseded": _("Changed, assessed again or suppressed since"),
    "abroad": _("The neighbour's cells"),
}
MENDING_LABELS = {
    "mended": _("Mended"),
    "still_failing": _("Still failing"),
    "newly_failing": _("Newly failing"),
}
# The filters that the counts above the table set.
TALLIED = ("finding", "verdict", "change", "warning", "progress", "mending")

_UNASSESSED = "near-"


class ResultFilter(django_filters.FilterSet):
    q = CellSearch(label=_("Site, cell or PCI"))
    operator = django_filters.ChoiceFilter("operator_key", label=_("Operator"))
    band = django_filters.ChoiceFilter(label=_("Band"))
    technology = django_filters.ChoiceFilter(label=_("Technology"))
    neighbour = django_filters.ChoiceFilter(label=_("Neighbour"), method="facing")
    on_air_from = django_filters.DateFilter(
        "in_service", "gte", label=_("On air from"), widget=DayInput
    )
    on_air_until = django_filters.DateFilter(
        "in_service", "lte", label=_("On air until"), widget=DayInput
    )
    # Set by a site's name in the table, or on the map.
    site = django_filters.CharFilter("mast", widget=forms.HiddenInput)
    finding = LabelFilter(Finding, widget=forms.HiddenInput)
    verdict = LabelFilter(Verdict, widget=forms.HiddenInput)
    change = LabelFilter(Change, widget=forms.HiddenInput)
    warning = django_filters.ChoiceFilter(
        choices=list(WARNING_LABELS.items()), method="with_warning", widget=forms.HiddenInput
    )
    progress = django_filters.ChoiceFilter(
        choices=list(PROGRESS_LABELS.items()), method="with_progress", widget=forms.HiddenInput
    )
    mending = django_filters.ChoiceFilter(
        choices=list(MENDING_LABELS.items()), method="with_mending", widget=forms.HiddenInput
    )

    def __init__(self, data: Any, cell_list: CellList) -> None:
        super().__init__(data, cell_list.cells.all())
        self.cell_list = cell_list
        for name, choices in self._choices().items():
            self.filters[name].extra["choices"] = choices
            if len(choices) < 2 and not data.get(name):
                self.filters[name].extra["widget"] = forms.HiddenInput

    def untallied(self) -> QuerySet[ListedCell]:
        """What the other filters let through, whichever count is chosen."""
        self.is_valid()
        cells = self.queryset
        for name, value in self.form.cleaned_data.items():
            if name not in TALLIED:
                cells = self.filters[name].filter(cells, value)
        return cells

    def facing(self, cells: QuerySet[ListedCell], _name: str, choice: str) -> QuerySet:
        if choice.startswith(_UNASSESSED):
            return cells.filter(unassessed__has_key=choice.removeprefix(_UNASSESSED))
        return cells.filter(neighbour=choice)

    def with_warning(self, cells: QuerySet[ListedCell], _name: str, warning: str) -> QuerySet:
        return cells.filter(listing.WARNINGS[warning])

    def with_progress(self, cells: QuerySet[ListedCell], _name: str, progress: str) -> QuerySet:
        return listing.by_progress(self.cell_list, cells)[progress]

    def with_mending(self, cells: QuerySet[ListedCell], _name: str, state: str) -> QuerySet:
        return since_our_letter(letters_before(self.cell_list), cells)[state]

    def _choices(self) -> dict[str, list[tuple[Any, str]]]:
        kinds = self.queryset.order_by().values_list("band", "technology", "neighbour").distinct()
        bands, technologies, neighbours = (
            sorted({kind[column] for kind in kinds} - {None, ""}) for column in range(3)
        )
        geography, countries = current_geography(), dict(self.cell_list.operators)
        borders = {each for country in countries for each in geography.neighbours_of(country)}
        near = gettext("%(country)s, not assessed")
        return {
            "operator": list({folded(n): n for n in self.cell_list.operator_names}.items()),
            "band": [(band, f"{band} MHz") for band in bands],
            "technology": [(each, each) for each in technologies],
            "neighbour": [(each, country_name(each)) for each in neighbours]
            + [
                (_UNASSESSED + each, near % {"country": country_name(each)})
                for each in sorted(borders)
            ],
        }
