"""What stands above a list's cells, its sites and its map alike: counts, filters and notes."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.office import Office
from coordination.models.reviews import FixRequest
from coordination.rules.changes import Change
from coordination.rules.findings import Finding
from coordination.rules.supplements import EFFECTIVE_HEIGHT
from coordination.services.cell_lists import chunks, columns, filling, listing, reassessing
from coordination.services.cell_lists.network import WORST_FIRST
from coordination.services.reviews.progress import letters_before, since_our_letter
from coordination.web.assessments.filters import (
    MENDING_LABELS,
    PROGRESS_LABELS,
    WARNING_LABELS,
    ResultFilter,
)
from coordination.web.assessments.ticking import Requesting
from coordination.web.pages import Route


class Tally(NamedTuple):
    """A count that is also a filter."""

    label: Any
    number: int
    colour: str
    url: str
    is_chosen: bool


class OnList(Route):
    @cached_property
    def cell_list(self) -> CellList:
        return get_object_or_404(CellList, pk=self.kwargs["pk"])

    @cached_property
    def has_stopped(self) -> bool:
        return chunks.given_up().filter(cell_list=self.cell_list).exists()

    @cached_property
    def gone_count(self) -> int:
        return listing.gone(self.cell_list).count()

    @cached_property
    def filter(self) -> ResultFilter:
        return ResultFilter(self.request.GET, self.cell_list)

    def shown(self) -> QuerySet[ListedCell]:
        """A filter that cannot be read lets nothing through, so that no act takes in too much."""
        return self.filter.qs if self.filter.is_valid() else ListedCell.objects.none()

    def address(self, url_name: str, **changes: str) -> str:
        """Another page of the list, under the same filters."""
        query = {k: v for k, v in self.request.GET.items() if k in self.filter.filters} | changes
        query = {name: value for name, value in query.items() if value}
        return reverse(url_name, args=[self.cell_list.pk], query=query)


class Overview(Requesting, OnList):
    @property
    def title(self) -> str:
        return self.cell_list.name

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method in ("GET", "HEAD") and not self.cell_list.is_finished:
            return render(request, "assessments/waiting.html", {"view": self})
        return super().dispatch(request, *args, **kwargs)

    def filtered(self) -> QuerySet:
        return self.shown().order_by(*WORST_FIRST)

    def to_request(self, shown: QuerySet) -> QuerySet:
        return listing.to_request(self.cell_list, shown)

    def tabs(self) -> list[tuple[str, str, bool]]:
        here = self.request.resolver_match and self.request.resolver_match.url_name
        pages = {
            "cell-list-detail": _("Cells"),
            "cell-list-sites": _("Sites"),
            "cell-list-map": _("Map"),
        }
        return [(label, self.address(name), name == here) for name, label in pages.items()]

    def download_url(self) -> str:
        return self.address("cell-list-detail", export="xlsx")

    def fill_url(self) -> str:
        return self.address("cell-list-fill")

    @cached_property
    def is_outdated(self) -> bool:
        return reassessing.is_outdated(self.cell_list)

    @cached_property
    def blanks(self) -> dict[str, int]:
        return filling.blanks(filling.over_a_level(self.shown()))

    def blanks_stop_a_request(self) -> bool:
        return bool(self.blanks.keys() - {EFFECTIVE_HEIGHT})

    def opens_notes(self) -> bool:
        """A doubt about a row always shows. A few other notes show where the list first opens."""
        notes = self.cell_list.warnings
        is_first_view = self.request.get_full_path() == self.cell_list.get_absolute_url()
        return any(each.row for each in notes) or (is_first_view and len(notes) < 6)

    def chosen_site(self) -> ListedCell | None:
        key = self.filter.is_valid() and self.filter.form.cleaned_data["site"]
        return self.cell_list.cells.filter(mast=key).first() if key else None

    @cached_property
    def counts(self) -> dict[str, int]:
        return listing.counts(self.filter.untallied())

    def findings(self) -> list[Tally]:
        counts = self.filter.untallied().order_by().values_list("finding").annotate(Count("pk"))
        return self._tallies("finding", {each.value: each.label for each in Finding}, dict(counts))

    def changes(self) -> list[Tally]:
        return self._tallies("change", {each.value: each.label for each in Change}, self.counts)

    def warnings(self) -> list[Tally]:
        return self._tallies("warning", WARNING_LABELS, self.counts, colour="warn")

    @cached_property
    def progress(self) -> list[Tally]:
        """Left out while all that need coordination are still to be requested."""
        groups = listing.by_progress(self.cell_list, self.filter.untallied())
        counts = {"to_request": groups["to_request"].count()}
        if counts["to_request"] == self.counts["coordinate"] and "progress" not in self.request.GET:
            return []
        counts |= {name: groups[name].count() for name in ("requested", "abroad")}
        counts["superseded"] = self.counts["coordinate"] - sum(counts.values())
        return self._tallies("progress", PROGRESS_LABELS, counts)

    @cached_property
    def our_letters(self) -> list[FixRequest]:
        return letters_before(self.cell_list)

    def mending(self) -> list[Tally]:
        groups = since_our_letter(self.our_letters, self.filter.untallied())
        return self._tallies("mending", MENDING_LABELS, {k: v.count() for k, v in groups.items()})

    def has_home_operator(self) -> bool:
        home = Office.current().country
        return any(country == home and name for country, name in self.cell_list.operators)

    def remembered(self) -> list[tuple[str, str]]:
        return [(header, columns.in_words(key)) for header, key in self.cell_list.remembered]

    def _tallies(
        self, name: str, labels: Mapping[str, Any], counts: Mapping[str, int], colour: str = ""
    ) -> list[Tally]:
        tallies = []
        for value, label in labels.items():
            query = self.request.GET.copy()
            query.pop("page", None)
            is_chosen = query.pop(name, None) == [value]
            if not is_chosen:
                query[name] = value
            if (count := counts.get(value, 0)) or is_chosen:
                url = f"?{query.urlencode()}"
                tallies.append(Tally(label, count, colour or value, url, is_chosen))
        return tallies
