"""Terrain, the border and the surroundings that predictions use."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import cached_property, partial
from typing import Any, NamedTuple

import shapely
from django.contrib import messages
from django.http import HttpRequest, JsonResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.geography import OwnBorder, current_geography
from coordination.models.office import Office
from coordination.models.terrain import TerrainTile, tiles_in_use
from coordination.radio.geodesy import length_km
from coordination.radio.setting import Surroundings
from coordination.services.assessments import current_assessor
from coordination.services.libraries import borders, terrain
from coordination.services.libraries.coverage import LineCoverage, terrain_coverage
from coordination.services.libraries.surroundings import set_surroundings
from coordination.web.libraries import forms
from coordination.web.maps.features import geojson, line, shape
from coordination.web.pages import Act, Page, Route


class BorderInUse(NamedTuple):
    neighbour: str
    length_km: float
    uploads: list[OwnBorder]


class Geodata(Page):
    template_name = "libraries/geodata.html"
    title = _("Terrain and border")
    intro = _(
        "After a change here, the cells in the register are assessed again. "
        "Evidence already made keeps what it was made with."
    )

    @cached_property
    def tiles(self) -> list[TerrainTile]:
        return list(tiles_in_use())

    def coverage(self) -> list[LineCoverage]:
        return list(terrain_coverage())

    @cached_property
    def own_borders(self) -> list[OwnBorder]:
        return list(OwnBorder.objects.select_related("line", "territories"))

    def borders(self) -> Iterator[BorderInUse]:
        geography, home = current_geography(), Office.current().country
        for code, name in borders.neighbours().items():
            if geography.has_border(home, code):
                uploads = [each for each in self.own_borders if each.neighbour == code]
                yield BorderInUse(name, length_km(geography.border(home, code)), uploads)

    def environment(self) -> Any:
        return forms.ENVIRONMENT_LABELS[Office.current().receiver_environment]


class GeodataMap(Route):
    def get(self, request: HttpRequest) -> JsonResponse:
        tiles = [
            shape(shapely.box(*tile.bounds), kind="tile", label=str(tile))
            for tile in tiles_in_use()
        ]
        gaps = [line(gap, kind="gap") for each in terrain_coverage() for gap in each.coverage.gaps]
        legend = {"tile": gettext("Terrain tile"), "gap": gettext("No heights")} if tiles else {}
        return geojson([*tiles, *gaps], legend=legend)


class GeodataAct(Act):
    role = Role.ADMINISTRATOR
    back_url = reverse_lazy("geodata")


class LoadTerrain(GeodataAct):
    title = _("Load terrain")
    intro = _("Where tiles overlap, the finest is used.")
    button = _("Load")
    form_class = forms.TilesForm

    def perform(self, data: dict[str, Any]) -> None:
        warn = partial(messages.warning, self.request)
        if count := len(terrain.upload_tiles(**data, by=self.user, warn=warn)):
            message = ngettext("%(count)d tile was loaded.", "%(count)d tiles were loaded.", count)
            messages.success(self.request, message % {"count": count})
        else:
            messages.info(self.request, gettext("These tiles are in use already."))


class RetireTerrain(GeodataAct):
    title = _("Retire terrain tiles")
    intro = _("Their files are kept, for the evidence that was made with them.")
    button = _("Retire")
    done = _("The tiles were retired.")
    form_class = forms.RetireTilesForm

    def perform(self, data: dict[str, Any]) -> None:
        terrain.retire_tiles(list(data["tiles"]), by=self.user)


class LoadBorder(GeodataAct):
    title = _("Load the office's own border")
    intro = _("Give a border line, territories, or both. You can go back to the bundled ones.")
    button = _("Load")
    done = _("The border was loaded. Check it on the map.")
    form_class = forms.BorderForm

    def perform(self, data: dict[str, Any]) -> None:
        borders.load_border(**data, by=self.user)


class RestoreBorder(GeodataAct):
    title = _("Go back to the bundled border")
    intro = _("A neighbour for which no line is bundled is left without one.")
    button = _("Restore")
    done = _("The bundled border is in use again.")
    form_class = forms.RestoreBorderForm

    def perform(self, data: dict[str, Any]) -> None:
        borders.restore_bundled_border(data["neighbour"], by=self.user)


class SetSurroundings(GeodataAct):
    title = _("Surroundings for predictions")
    intro = _(
        "Rural surroundings without clutter protect the neighbour most. Anything else lowers the "
        "predicted field and is stated in the evidence, so agree it with the neighbour first."
    )
    done = _("The surroundings were saved.")
    form_class = forms.SurroundingsForm

    def get_initial(self) -> dict[str, Any]:
        return asdict(current_assessor().setting.surroundings)

    def perform(self, data: dict[str, Any]) -> None:
        set_surroundings(Surroundings(**data), by=self.user)
