"""What a map of one mast shows, on paper and on screen alike. Shapes are in WGS84."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from django.utils.translation import gettext as _

from coordination.radio.contours import Contour
from coordination.radio.geodesy import points_from
from coordination.radio.geography import Geography
from coordination.radio.results import WorstPoint
from coordination.rules.cells import CellData

PATH_POINTS = 16


@dataclass(frozen=True, slots=True)
class Peak:
    """The worst point of one line, for one cell."""

    on_border: bool
    point: WorstPoint
    label: str

    @property
    def place(self) -> shapely.Point:
        return shapely.Point(self.point.longitude, self.point.latitude)


@dataclass(frozen=True, slots=True)
class Scene:
    cells: Sequence[CellData]
    neighbour: str
    geography: Geography
    inner_km: float | None
    peaks: Sequence[Peak]
    contours: Sequence[Contour] = ()
    further_km: Sequence[float] = ()

    @property
    def inner_lines_km(self) -> list[float]:
        return [self.inner_km, *self.further_km] if self.inner_km else []

    @property
    def site(self) -> shapely.Point:
        return shapely.Point(self.cells[0].longitude, self.cells[0].latitude)

    @property
    def country(self) -> str:
        return self.cells[0].country

    @property
    def paths(self) -> shapely.MultiLineString:
        """The geodesic from the site to each worst point."""
        site, lines = self.site, []
        for peak in self.peaks:
            km = np.linspace(0, peak.point.distance_km, PATH_POINTS)
            path = points_from(site.y, site.x, np.full_like(km, peak.point.bearing_deg), km)
            lines.append(np.c_[path.longitude, path.latitude])
        return shapely.MultiLineString(lines)


def is_high(contour: Contour) -> bool:
    """The contour of the limit at the border, as against those of the lower levels."""
    return "border" in contour.limits


def contour_label(contour: Contour) -> str:
    return _("%(level).2f dB(µV/m) contour") % {"level": contour.level_dbuv_m}
