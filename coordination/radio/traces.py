"""What the charts draw: the field along each line, and the ground along one path."""

from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np

from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel, heights_of, sites_of
from coordination.radio.geodesy import WGS84, points_from
from coordination.radio.lines import Receivers
from coordination.radio.predictions import lines_for
from coordination.radio.results import Assessment
from coordination.rules.cells import CellData

# Samples lie a fiftieth of their distance from the mast apart, and never more than 1 km.
SPACING_SHARE = 0.02
WIDEST_SPACING_KM = 1.0
PROFILE_POINTS = 401


@dataclass(frozen=True, slots=True)
class Sample:
    latitude: float
    longitude: float
    along_km: float
    distance_km: float
    field_dbuv_m: float
    # Samples of different pieces are not neighbours on the ground.
    piece: int


@dataclass(frozen=True, slots=True)
class PathProfile:
    """From the mast outward. The ground is None in a void, and level at 0 without terrain."""

    distance_km: list[float]
    ground_m: list[float | None]
    at_sea: list[bool]
    has_terrain: bool
    antenna_height_m: float


def sample_lines(assessor: Assessor, assessment: Assessment) -> tuple[list[Sample], ...]:
    """Along each line, nearest first, with its worst point among the samples."""
    cell, prediction = assessment.cell, assessment.prediction
    assert prediction is not None
    arrangement = assessor.arrangement(assessment.arrangement_key)
    lines = lines_for(cell.country, arrangement, assessor.setting)
    worst = lines.worst_points(prediction)
    chosen = np.union1d(lines.thinned(sites_of([cell]), SPACING_SHARE, WIDEST_SPACING_KM), worst)
    model = FieldModel([cell], lines.receivers, arrangement.reception, assessor.setting)
    found = model.at(np.zeros_like(chosen), chosen)
    columns = (
        lines.receivers.latitude[chosen],
        lines.receivers.longitude[chosen],
        lines.along_km[chosen],
        found.paths.distance_km,
        found.dbuv_m,
        lines.piece[chosen],
    )
    samples = [Sample(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]
    by_line = groupby(zip(lines.line[chosen], samples, strict=True), key=itemgetter(0))
    return tuple([sample for _line, sample in run] for _number, run in by_line)


def path_profile(
    assessor: Assessor, cell: CellData, latitude: float, longitude: float
) -> PathProfile:
    assert cell.latitude is not None
    assert cell.longitude is not None
    geography, terrain = assessor.setting.geography, assessor.setting.terrain
    bearing_deg, _back, metres = WGS84.inv(cell.longitude, cell.latitude, longitude, latitude)
    km = np.linspace(0, metres / 1000, PROFILE_POINTS)
    path = points_from(cell.latitude, cell.longitude, np.full_like(km, bearing_deg), km)
    ground_m = np.zeros_like(km)
    if terrain is not None:
        ground_m = terrain.heights(geography).at(path.latitude, path.longitude)
    return PathProfile(
        distance_km=km.tolist(),
        ground_m=[None if np.isnan(height) else height for height in ground_m.tolist()],
        at_sea=Receivers.at(path.latitude, path.longitude, geography).at_sea.tolist(),
        has_terrain=terrain is not None,
        antenna_height_m=heights_of(cell)[0],
    )
