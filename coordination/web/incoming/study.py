"""The slow half of a request's study, which its page loads by itself, and the study's map."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import Request, RequestedCell
from coordination.services.incoming import impact, precedents
from coordination.services.incoming.letters import pending_cells
from coordination.services.incoming.nearby import NEARBY_KM
from coordination.services.incoming.study import study
from coordination.web.maps.features import geojson, marker, shape
from coordination.web.pages import OnCase, Page

# About 30 m.
_SIMPLIFIED_DEG = 0.0003


class OnStudy(OnCase[Request]):
    model = Request

    @cached_property
    def cells(self) -> list[RequestedCell]:
        return [] if self.case.is_outgoing else pending_cells(self.case)


class Impact(OnStudy, Page):
    title = _("On our side")
    template_name = "incoming/impact_page.html"

    def get_template_names(self) -> list[str]:
        is_part = "HX-Request" in self.request.headers
        return ["incoming/impact.html"] if is_part else super().get_template_names()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        alike = precedents.like_cases(self.case, self.cells)
        return super().get_context_data(
            ground=impact.ground_over_a_level(self.cells),
            operators=impact.reached_by_operator(study(self.cells)),
            nearby_km=NEARBY_KM,
            same_sites=precedents.for_the_same_sites(self.case, self.cells),
            alike=alike[: precedents.MOST_SHOWN],
            alike_db=precedents.ALIKE_DB,
            **kwargs,
        )


class StudyMap(OnStudy):
    def get(self, request: HttpRequest, pk: int) -> JsonResponse:
        studies = study(self.cells)
        ours = {near.cell.pk: near.cell for each in studies for near in each.nearby}
        clashing = {near.cell.pk for each in studies for near in each.clashes}
        ground = impact.ground_over_a_level(self.cells).shape.simplify(_SIMPLIFIED_DEG)
        features = [] if ground.is_empty else [shape(ground, kind="exceeded")]
        features += (
            marker(
                home.latitude,
                home.longitude,
                home.cell_id,
                url=reverse("register-detail", args=[home.pk]),
                kind="clash" if home.pk in clashing else "site",
                note=home.operator,
            )
            for home in sorted(ours.values(), key=lambda each: each.pk in clashing)
        )
        for evidence in (each.evidence for each in self.cells):
            cell = evidence.cell
            if cell.latitude is not None and cell.longitude is not None:
                features.append(
                    marker(
                        cell.latitude,
                        cell.longitude,
                        cell.cell_id,
                        url=evidence.get_absolute_url(),
                        kind="requested",
                        note=evidence.verdict_label,
                        azimuth_deg=cell.azimuth_deg,
                    )
                )
        legend = {
            "requested": gettext("Requested cells"),
            "site": gettext("Our cells nearby"),
            "clash": gettext("Code clash"),
            "exceeded": gettext("Over a level"),
        }
        return geojson(features, legend=legend)
