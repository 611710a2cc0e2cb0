"""The register as a list and as a map."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.radio.results import Unassessed
from coordination.rules.countries import country_name
from coordination.rules.standing import Standing
from coordination.rules.verdict import Verdict
from coordination.services.register import export
from coordination.web.assessments.cell_columns import MarginColumn
from coordination.web.assessments.ticking import TickColumn, TickingPage
from coordination.web.maps.features import geojson, marker
from coordination.web.pages import Page, Route
from coordination.web.register.filters import RegisterFilter
from coordination.web.tables import PartColumn, Table

MOST_ON_THE_MAP = 20_000
# More sectors than this would hide the map, so they are drawn as dots.
MOST_SECTORS = 600


class RegisterTable(Table):
    tick = TickColumn()
    cell = PartColumn("register/cells/cell.html", _("Cell"), "site_name", "cell_id")
    operator = PartColumn("register/cells/operator.html", _("Operator"), "operator_key")
    emission = PartColumn("register/cells/emission.html", _("Emission"), "frequency_mhz")
    verdict = PartColumn("register/cells/verdict.html", _("Verdict"), "verdict")
    margin_db = MarginColumn()
    standing = PartColumn("register/cells/standing.html", _("Standing"), "standing")


class Register(TickingPage):
    title = _("Register")
    template_name = "register/list.html"
    when_empty = _("No cell is on file yet. Cells come here from lists and from requests.")
    queryset = RegisteredCell.objects.prefetch_related("basis", "evidence")
    table_class = RegisterTable
    filterset_class = RegisterFilter
    export_formats = ("xlsx", "csv", "t12")

    def to_request(self, shown: QuerySet) -> QuerySet:
        return shown.filter(needs_request=True, country=Office.current().country)

    def export(self, wanted: str) -> tuple[str, bytes]:
        if wanted == "t12":
            return "register.t12.txt", export.as_t12(self.object_list)
        return super().export(wanted)

    def export_rows(self) -> Iterable[Sequence[Any]]:
        return export.as_table(self.object_list)


class OnMap(Route):
    @cached_property
    def filter(self) -> RegisterFilter:
        return RegisterFilter(self.request.GET, RegisteredCell.objects.all())

    @cached_property
    def cells(self) -> QuerySet[RegisteredCell]:
        """Suppressed cells show only when they are asked for."""
        placed = self.filter.qs.filter(latitude__isnull=False, longitude__isnull=False)
        return placed if self.request.GET.get("standing") else placed.current()

    @property
    def by_verdict(self) -> bool:
        return self.request.GET.get("colour") == "verdict"


class Map(OnMap, Page):
    title = _("Map of the cells")
    template_name = "register/map.html"
    most = MOST_ON_THE_MAP

    def source(self) -> str:
        return f"{reverse('register-map-cells')}?{self.request.GET.urlencode()}"


class MapCells(OnMap):
    def get(self, request: HttpRequest) -> JsonResponse:
        standings = {each.value: each.label for each in Standing}
        verdicts = {each.value: each.label for each in Verdict}
        toward = cache(lambda verdict, code: Verdict(verdict).toward(country_name(code)))
        # One address is made by Django and the rest from it: `reverse` is slow by the thousand.
        before, _pk, after = reverse("register-detail", args=[0]).rpartition("0")
        least_margin_first = self.cells.order_by(F("margin_db").asc(nulls_last=True), "pk")
        noted = least_margin_first.annotate(unassessed=F("evidence__result__unassessed"))
        by_margin = noted.values_list(
            *("pk", "latitude", "longitude", "azimuth_deg", "cell_id", "site_name", "operator"),
            *("verdict", "standing", "neighbour", "unassessed"),
            named=True,
        )
        rows = list(by_margin[:MOST_ON_THE_MAP])
        # The gravest are drawn last, and so on top.
        markers = [
            marker(
                row.latitude,
                row.longitude,
                f"{row.cell_id} · {row.site_name}",
                url=f"{before}{row.pk}{after}",
                kind=row.verdict if self.by_verdict else row.standing,
                note=" · ".join(
                    [
                        row.operator,
                        toward(row.verdict, row.neighbour),
                        standings[row.standing],
                        *(Unassessed(**each).note for each in row.unassessed or ()),
                    ]
                ),
                azimuth_deg=row.azimuth_deg if len(rows) <= MOST_SECTORS else None,
            )
            for row in reversed(rows)
        ]
        shown = {each["properties"]["kind"] for each in markers}
        labels = verdicts if self.by_verdict else standings
        return geojson(markers, legend={kind: labels[kind] for kind in labels if kind in shown})
