"""Where a cell's field falls to each limit, for maps. Verdicts never rest on these lines."""

from collections import defaultdict
from dataclasses import dataclass, replace

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from coordination.radio.arrays import Floats
from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel
from coordination.radio.geodesy import LonLatLine, points_from
from coordination.radio.lines import Receivers
from coordination.radio.results import Assessment
from coordination.radio.setting import Setting
from coordination.rules.arrangement import Reception
from coordination.rules.cells import CellData

NEAREST_KM, FARTHEST_KM = 0.02, 400
BEARINGS, RINGS = 180, 90
# Hills can carry a field this much beyond what flat ground would.
TERRAIN_ALLOWANCE_DB = 10


@dataclass(frozen=True, slots=True)
class Contour:
    level_dbuv_m: float
    # Which of the cell's limits stand at this level: border, inner, all_codes, further.
    limits: tuple[str, ...]
    lines: list[LonLatLine]


def limit_contours(assessor: Assessor, assessment: Assessment) -> list[Contour]:
    """One for each different level among the limits, the highest first."""
    cell, setting = assessment.cell, assessor.setting
    reception = assessor.arrangement(assessment.arrangement_key).reception
    names_at = defaultdict(list)
    limits = assessment.judgement.limits
    assert limits is not None
    named = {"border": limits.border, "inner": limits.inner, "all_codes": limits.all_codes}
    for name, level in (*named.items(), *(("further", each) for each in limits.further)):
        if level is not None:
            names_at[level].append(name)
    rings_km = _rings_km(cell, reception, setting, min(names_at))
    tracer = contourpy.contour_generator(
        *_polar_grid(cell, reception, setting, BEARINGS, rings_km), line_type="Separate"
    )
    return [
        Contour(level, tuple(names), [_as_line(each) for each in tracer.lines(level)])
        for level, names in sorted(names_at.items(), reverse=True)
    ]


def exceeded_ground(assessor: Assessor, assessment: Assessment) -> BaseGeometry:
    """The neighbour's land beyond a line, where the cell's field is over that line's limit."""
    cell, setting, limits = assessment.cell, assessor.setting, assessment.judgement.limits
    assert limits is not None
    arrangement = assessor.arrangement(assessment.arrangement_key)
    levels, reception = limits.by_line(arrangement), arrangement.reception
    rings_km = _rings_km(cell, reception, setting, min(levels.values()))
    longitude, latitude, field = _polar_grid(cell, reception, setting, BEARINGS, rings_km)
    tracer = contourpy.contour_generator(longitude, latitude, field, fill_type="OuterOffset")
    parts = []
    for km, level in levels.items():
        ground = setting.geography.ground_beyond(cell.country, assessment.neighbour, km)
        for points, starts in zip(*tracer.filled(level, np.inf), strict=True):
            outline, *holes = np.split(np.asarray(points), np.asarray(starts)[1:-1])
            over = shapely.make_valid(shapely.Polygon(outline, holes), method="structure")
            parts.append(over.intersection(ground))
    return shapely.union_all([each for each in shapely.get_parts(parts) if each.area])


def _rings_km(cell: CellData, reception: Reception, setting: Setting, level: float) -> Floats:
    """Out to where the field has fallen below `level`, by a rough look without terrain."""
    if setting.terrain is not None:
        level -= TERRAIN_ALLOWANCE_DB
    rough_km = np.geomspace(NEAREST_KM, FARTHEST_KM, 40)
    *_position, field = _polar_grid(cell, reception, replace(setting, terrain=None), 72, rough_km)
    reach_km = rough_km.max(where=(field >= level).any(axis=1), initial=0.1)
    reach_km = min(1.7 * reach_km, FARTHEST_KM)
    # Closer than a geometric series would be far out, where a map shows the most.
    return np.linspace(np.cbrt(NEAREST_KM), np.cbrt(reach_km), RINGS) ** 3


def _polar_grid(
    cell: CellData, reception: Reception, setting: Setting, bearings: int, rings_km: Floats
) -> tuple[Floats, Floats, Floats]:
    """Longitude, latitude and field, a row for each ring. It closes behind the antenna."""
    assert cell.latitude is not None
    assert cell.longitude is not None
    around_deg = (cell.azimuth_deg or 0) + np.linspace(-180, 180, bearings + 1)
    bearing_deg, km = np.meshgrid(around_deg, rings_km)
    points = points_from(cell.latitude, cell.longitude, bearing_deg.ravel(), km.ravel())
    receivers = Receivers.at(points.latitude, points.longitude, setting.geography)
    [field] = FieldModel([cell], receivers, reception, setting).everywhere()
    shape = km.shape
    return points.longitude.reshape(shape), points.latitude.reshape(shape), field.reshape(shape)


def _as_line(points: object) -> LonLatLine:
    return list(map(tuple, np.asarray(points).round(5).tolist()))
