"""A list's results, and what can be done from them."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django_htmx.http import HttpResponseClientRefresh

from coordination.models.cell_lists import ListedCell
from coordination.models.register import RegisteredCell
from coordination.services.cell_lists import chunks, listing, network, reassessing
from coordination.services.cell_lists.export import list_table
from coordination.services.operators import rights_warnings
from coordination.web.assessments.filters import ResultFilter
from coordination.web.assessments.overview import OnList, Overview
from coordination.web.assessments.tables import ResultTable
from coordination.web.assessments.ticking import TickingPage
from coordination.web.pages import Act


class Results(Overview, TickingPage):
    template_name = "assessments/results.html"
    table_class = ResultTable
    filterset_class = ResultFilter

    def get_queryset(self) -> QuerySet[ListedCell]:
        return self.cell_list.cells.all()

    def get_filterset(self, filterset_class: Any) -> ResultFilter:
        return self.filter

    def get_table_data(self) -> QuerySet[ListedCell]:
        # Joined in, the large rows of evidence would all be read to sort one page of them.
        return self.shown().prefetch_related("evidence__version", "registered")

    def registered_as(self, record: ListedCell) -> RegisteredCell | None:
        return record.registered

    def get_table(self, **options: Any) -> ResultTable:
        table = super().get_table(**options, order_by="verdict")
        records = [row.record for row in table.paginated_rows]
        table.explain(rights_warnings([each.evidence.cell for each in records]))
        partners = network.carrier_partners(self.cell_list, records)
        for each in records:
            each.partner = partners.get(each.pk)
        return table

    def export(self, wanted: str) -> tuple[str, bytes]:
        stem = self.cell_list.name.rpartition(".")[0] or self.cell_list.name
        name = slugify(f"{stem} {self.request.GET.get('operator', '')} results")
        return f"{name}.{wanted}", super().export(wanted)[1]

    def export_rows(self) -> Any:
        return list(list_table(self.cell_list, self.shown())) or [["cell_id"]]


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


class AssessAgain(ListAct):
    title = _("Assess the list again")
    intro = _(
        "Its cells are assessed with today's arrangements, border, terrain and patterns. "
        "Earlier evidence is kept, and so is what staff filled in."
    )
    button = _("Assess again")
    done = _("The list is assessed again.")

    def perform(self, data: dict[str, Any]) -> None:
        reassessing.assess_list_again(self.cell_list, by=self.user)


class SuppressGone(ListAct):
    title = _("Suppress the cells that are gone")
    template_name = "assessments/gone.html"
    button = _("Suppress them")

    def perform(self, data: dict[str, Any]) -> None:
        count = listing.suppress_gone(self.cell_list, by=self.user)
        done = ngettext("%(count)d cell was suppressed.", "%(count)d cells were suppressed.", count)
        messages.success(self.request, done % {"count": count})
