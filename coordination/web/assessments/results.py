"""A list's results, and what can be done from them."""

from functools import cached_property
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django_htmx.http import HttpResponseClientRefresh

from coordination.models.cell_lists import CellList, ListedCell
from coordination.rules.changes import Change
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists import chunks, columns, listing
from coordination.services.cell_lists.export import result_table
from coordination.services.operators import rights_warnings
from coordination.web.assessments.tables import WARNING_LABELS, ResultFilter, ResultTable
from coordination.web.assessments.ticking import TickingPage
from coordination.web.pages import Act, Route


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


class Results(OnList, TickingPage):
    template_name = "assessments/results.html"
    table_class = ResultTable
    filterset_class = ResultFilter

    @property
    def title(self) -> str:
        return self.cell_list.name

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.cell_list.is_finished:
            return render(request, "assessments/waiting.html", {"view": self})
        return super().get(request, *args, **kwargs)

    def get_queryset(self) -> QuerySet[ListedCell]:
        # Joined in, the large rows of evidence would all be read to sort one page of them.
        return self.cell_list.cells.prefetch_related("evidence__version", "registered")

    def get_filterset_kwargs(self, filterset_class: Any) -> dict[str, Any]:
        return super().get_filterset_kwargs(filterset_class) | {"cell_list": self.cell_list}

    def get_table(self, **options: Any) -> ResultTable:
        table = super().get_table(**options)
        table.explain(rights_warnings([row.record.evidence.cell for row in table.paginated_rows]))
        return table

    def to_request(self, shown: QuerySet) -> QuerySet:
        return listing.to_request(self.cell_list, shown)

    def export(self, wanted: str) -> tuple[str, bytes]:
        stem = self.cell_list.name.rpartition(".")[0] or self.cell_list.name
        name = slugify(f"{stem} {self.request.GET.get('operator', '')} results")
        return f"{name}.{wanted}", super().export(wanted)[1]

    def export_rows(self) -> Any:
        rows = list(result_table(each.evidence for each in self.object_list.iterator(500)))
        return rows or [["cell_id"]]

    @cached_property
    def counts(self) -> dict[str, int]:
        """Within the search and the operator, but whichever count is chosen."""
        narrowing = {name: self.request.GET.get(name) for name in ("q", "operator")}
        cells = self.cell_list.cells.all()
        return listing.counts(
            ResultFilter(cell_list=self.cell_list, data=narrowing, queryset=cells).qs
        )

    def verdicts(self) -> list[Tally]:
        return self._tallies("verdict", {each.value: each.label for each in Verdict})

    def changes(self) -> list[Tally]:
        return self._tallies("change", {each.value: each.label for each in Change})

    def warnings(self) -> list[Tally]:
        return self._tallies("warning", WARNING_LABELS, colour="warn")

    def remembered(self) -> list[tuple[str, str]]:
        return [(header, columns.in_words(key)) for header, key in self.cell_list.remembered]

    def _tallies(self, name: str, labels: dict[str, Any], colour: str = "") -> list[Tally]:
        tallies = []
        for value, label in labels.items():
            query = self.request.GET.copy()
            query.pop("page", None)
            is_chosen = query.pop(name, None) == [value]
            if not is_chosen:
                query[name] = value
            if self.counts[value] or is_chosen:
                url = f"?{query.urlencode()}"
                tallies.append(Tally(label, self.counts[value], colour or value, url, is_chosen))
        return tallies


class Progress(OnList):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if self.cell_list.is_finished:
            return HttpResponseClientRefresh()
        return render(request, "assessments/progress.html", {"view": self})


class ListAct(OnList, Act):
    @property
    def back_url(self) -> str:
        return self.cell_list.get_absolute_url()


class TryAgain(ListAct):
    title = _("Assess the rest of the list")
    button = _("Try again")

    def perform(self, data: dict[str, Any]) -> None:
        chunks.try_again(self.cell_list)


class SuppressGone(ListAct):
    title = _("Suppress the cells that are gone")
    template_name = "assessments/gone.html"
    button = _("Suppress them")

    def perform(self, data: dict[str, Any]) -> None:
        count = listing.suppress_gone(self.cell_list, by=self.user)
        done = ngettext("%(count)d cell was suppressed.", "%(count)d cells were suppressed.", count)
        messages.success(self.request, done % {"count": count})
