"""The map of one piece of evidence, over the geography that it was made with."""

import shapely
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _

from coordination.documents.figures.scene import contour_label, is_high
from coordination.radio.assessor import Assessor
from coordination.web.evidence.views import OnEvidence
from coordination.web.maps.base import BaseMap
from coordination.web.maps.features import geojson, marker, shape


class KeptBaseMap(OnEvidence, BaseMap):
    def assessor(self) -> Assessor:
        return self.study.assessor


class SceneMap(OnEvidence):
    def get(self, request: HttpRequest, pk: int) -> JsonResponse:
        self.require_figures()
        scene, cell = self.study.scene, self.study.cell
        legend = {"site": _("Site and sector")}
        features = [
            shape(scene.paths, kind="path"),
            marker(
                scene.site.y,
                scene.site.x,
                cell.cell_id or cell.site_name,
                kind="site",
                note=f"{self.evidence.verdict_label}. {self.evidence.unassessed_note}".strip(),
                azimuth_deg=cell.azimuth_deg,
            ),
        ]
        for peak, line in zip(scene.peaks, self.study.lines, strict=True):
            kind = "worst-border" if peak.on_border else "worst-inner"
            note = _("%(line)s: worst point") % {"line": line.name}
            legend[kind] = ", ".join(filter(None, [legend.get(kind), note]))
            place = peak.point.latitude, peak.point.longitude
            features.append(marker(*place, peak.label, kind=kind, note=note, named=True))
        for contour in scene.contours:
            kind = "contour-high" if is_high(contour) else "contour-low"
            label = contour_label(contour)
            legend[kind] = ", ".join(filter(None, [legend.get(kind), label]))
            features.append(shape(shapely.MultiLineString(contour.lines), kind=kind, label=label))
        return geojson(features, legend=legend)
