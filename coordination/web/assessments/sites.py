"""A list's results by site: one row or one marker for each mast, with its worst cell."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse
from django.utils.decorators import method_decorator
from django.views.decorators.gzip import gzip_page
from django_tables2 import SingleTableMixin

from coordination.models.cell_lists import ListedCell
from coordination.models.office import Office
from coordination.rules.masts import position_of
from coordination.services.cell_lists import network
from coordination.web.assessments.overview import OnList, Overview
from coordination.web.assessments.tables import SiteTable
from coordination.web.maps.cells import finding_toward, legend_of
from coordination.web.maps.features import geojson, marker
from coordination.web.pages import Page
from coordination.web.paging import RowPaginator
from coordination.web.templatetags.desk import decibels


class Sites(Overview, SingleTableMixin, Page):
    template_name = "assessments/sites.html"
    table_class = SiteTable
    table_pagination = {"paginator_class": RowPaginator}

    def get_table_data(self) -> QuerySet[ListedCell]:
        return network.worst_of_each_mast(self.shown()).prefetch_related("evidence__version")

    def get_table(self, **options: Any) -> SiteTable:
        table = super().get_table(**options, order_by="verdict")
        table.home = Office.current().country
        records = [row.record for row in table.paginated_rows]
        masts = network.masts_of(self.shown().filter(mast__in=[each.mast for each in records]))
        for each in records:
            each.cell_list, each.on_mast = self.cell_list, masts[each.mast]
            each.cells_url = self.address("cell-list-detail", site=each.mast)
        return table


class SiteMap(Overview, Page):
    template_name = "assessments/map.html"

    def source(self) -> str:
        return self.address("cell-list-markers")


@method_decorator(gzip_page, name="dispatch")
class Markers(OnList):
    def get(self, request: HttpRequest, pk: int) -> JsonResponse:
        worst = network.worst_of_each_mast(self.shown()).exclude(mast__startswith="@")
        cells = worst.only("mast", "site_name", "finding", "neighbour", "margin_db", "unassessed")
        # One address is made by Django and the rest from it: `reverse` is slow by the thousand.
        address = self.address("cell-list-detail", site="")
        address += "&" if "?" in address else "?"
        toward, markers = finding_toward(), []
        # The gravest are drawn last, and so on top.
        for cell in cells.order_by(*network.WORST_FIRST).reverse():
            margin = [] if cell.margin_db is None else [f"{decibels(cell.margin_db)} dB"]
            borders = [each.note for each in cell.unassessed_borders]
            markers.append(
                marker(
                    *position_of(cell.mast),
                    cell.site_name or cell.mast,
                    url=address + urlencode({"site": cell.mast}),
                    kind=cell.finding,
                    note=" · ".join([toward(cell.finding, cell.neighbour), *margin, *borders]),
                )
            )
        return geojson(markers, legend=legend_of(markers))
