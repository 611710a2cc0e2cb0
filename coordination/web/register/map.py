"""The register as a map, coloured by where each cell stands or by its verdict."""

from functools import cached_property
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.register import RegisteredCell
from coordination.radio.results import Unassessed
from coordination.rules.changes import Flag
from coordination.rules.findings import Finding, finding_of
from coordination.rules.standing import AGREED, Standing
from coordination.web.maps.cells import finding_toward, legend_of
from coordination.web.maps.features import geojson, marker
from coordination.web.pages import Page, Route
from coordination.web.register.filters import RegisterFilter

MOST_ON_THE_MAP = 20_000
# More sectors than this would hide the map, so only their sites are drawn.
MOST_SECTORS = 600

# The gravest first. Standings that are not named here follow, and then the cells out of band.
_GRAVE = (
    *(Standing.REFUSED, Standing.NOT_REQUESTED, *Flag, Finding.OVER_LEVELS),
    *(Standing.CHANGE_CODE, Standing.INCOMPLETE, Standing.PENDING),
    *(Standing.COORDINATED_WITH_CONDITIONS, Standing.COORDINATED),
    *(Finding.WITHIN_LEVELS, Standing.FREE),
)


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
        kinds: Any = Finding if self.by_verdict else (*_GRAVE, *Standing, Finding.OUT_OF_BAND)
        labels = {each.value: each.label for each in kinds}
        words = {each.value: each.label for each in (*Standing, *Flag)}
        toward = finding_toward()
        # One address is made by Django and the rest from it: `reverse` is slow by the thousand.
        before, _pk, after = reverse("register-detail", args=[0]).rpartition("0")
        rows, markers = self._least_margin_first(), []
        for row in rows:
            finding = finding_of(row.verdict, row.margin_db, row.neighbour).value
            notes = [row.operator, toward(finding, row.neighbour)]
            if row.standing != row.verdict:
                notes.append(words[row.standing])
            notes += [words[flag] for flag in row.flag_codes.split()]
            notes += [Unassessed(**each).note for each in row.unassessed or ()]
            markers.append(
                marker(
                    row.latitude,
                    row.longitude,
                    f"{row.cell_id} · {row.site_name}",
                    url=f"{before}{row.pk}{after}",
                    kind=finding if self.by_verdict else _kind_by_standing(row, finding),
                    note=" · ".join(notes),
                    azimuth_deg=row.azimuth_deg if len(rows) <= MOST_SECTORS else None,
                )
            )
        ranks = {kind: rank for rank, kind in enumerate(labels)}
        markers.sort(key=lambda each: ranks[each["properties"]["kind"]])
        # The gravest come last, and so give their site its colour.
        return geojson(reversed(markers), legend=legend_of(markers, labels))

    def _least_margin_first(self) -> list[Any]:
        ordered = self.cells.order_by(F("margin_db").asc(nulls_last=True), "pk")
        rows = ordered.annotate(unassessed=F("evidence__result__unassessed")).values_list(
            *("pk", "latitude", "longitude", "azimuth_deg", "cell_id", "site_name", "operator"),
            *("verdict", "margin_db", "standing", "flag_codes", "neighbour", "unassessed"),
            named=True,
        )
        return list(rows[:MOST_ON_THE_MAP])


def _kind_by_standing(row: Any, finding: str) -> str:
    """A flag outranks a reassuring standing, such as that of an agreed cell whose field rose."""
    if row.standing == Standing.NOT_COVERED:
        return finding
    if row.flag_codes and row.standing in (*AGREED, Standing.PENDING):
        return row.flag_codes.split()[0]
    return row.standing
