"""The library of antenna patterns."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2
from django.contrib import messages
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.documents.study import Figure, cuts_of
from coordination.models.patterns import PatternVersion
from coordination.services.libraries.patterns import load_patterns, remove_pattern
from coordination.web.libraries.forms import PatternsForm
from coordination.web.lists import Link, ListPage, SearchFilter
from coordination.web.pages import Act, Page, Route
from coordination.web.tables import DecibelColumn, MomentColumn, Table
from coordination.web.templatetags.desk import figure


class FigureColumn(DecibelColumn):
    def render(self, value: float) -> str:
        return figure(round(value, 2))


class PatternTable(Table):
    name = django_tables2.Column(linkify=True, order_by="key")
    frequency_mhz = FigureColumn()
    gain_dbi = FigureColumn()
    tilt_deg = FigureColumn()
    loaded_at = MomentColumn()


class PatternFilter(django_filters.FilterSet):
    q = SearchFilter()


class PatternList(ListPage):
    title = _("Antenna patterns")
    intro = _("A cell names one of these in its antenna_pattern column.")
    when_empty = _("No patterns are loaded, so antennas are modelled from their beamwidths.")
    links = [Link(_("Load patterns"), "pattern-load")]
    queryset = PatternVersion.objects.filter(is_current=True).defer("content")
    table_class = PatternTable
    filterset_class = PatternFilter


class LoadPatterns(Act):
    title = _("Load antenna patterns")
    intro = _(
        "A pattern takes its file's name, without the ending, and replaces one of that name. "
        "Evidence already made keeps the pattern that it was made with."
    )
    button = _("Load")
    form_class = PatternsForm
    back_url = reverse_lazy("pattern-list")

    def perform(self, data: dict[str, Any]) -> None:
        loaded = load_patterns(data["uploads"], by=self.user)
        counts = {name: len(getattr(loaded, name)) for name in ("added", "replaced", "unchanged")}
        message = gettext("Added: %(added)d. Replaced: %(replaced)d. Unchanged: %(unchanged)d.")
        messages.success(self.request, message % counts)


class OnPattern(Route):
    @cached_property
    def version(self) -> PatternVersion:
        return get_object_or_404(PatternVersion, pk=self.kwargs["pk"])


class PatternDetail(OnPattern, Page):
    template_name = "libraries/pattern.html"

    @property
    def title(self) -> str:
        return self.version.name

    def cuts(self) -> list[Figure]:
        return cuts_of(self.version.pattern)

    def other_versions(self) -> QuerySet[PatternVersion]:
        of_this_name = PatternVersion.objects.filter(key=self.version.key).defer("content")
        return of_this_name.exclude(pk=self.version.pk)


class RemovePattern(OnPattern, Act):
    intro = _("A list that names it will be refused. Evidence already made keeps it.")
    button = _("Remove")
    done = _("The pattern was removed.")
    back_url = reverse_lazy("pattern-list")

    @property
    def title(self) -> str:
        return gettext("Remove pattern %(name)s") % {"name": self.version.name}

    def perform(self, data: dict[str, Any]) -> None:
        remove_pattern(self.version, by=self.user)
