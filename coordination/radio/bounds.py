"""The most that a cell's field can reach between two points of a line, given the field at both.

There are two estimates, and the lower holds. One takes the field to climb from the nearer end as
steeply as it ever does. The other knows that along a straight stretch it can only bow a little
above its ends, but for what the ground adds, and measures that ground.

The constants are measured, not proved: benchmarks/search_accuracy.py puts them to the test.
"""

from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Floats, Indices
from coordination.radio.fields import HILLTOP_CLEARANCE_DEG, NEAREST_KM, FieldModel, Fields
from coordination.radio.lines import Lines
from coordination.radio.p1546.profiles import RECEIVER_REACH_KM, TRANSMITTER_REACH_KM
from coordination.radio.roughness import MastGround, line_ground

FIRST_STRETCH_POINTS = 1024
PARTS = 4
# A stretch that could win by no more than this is not worth opening.
TOLERANCE_DB = 0.03
# A path that skims a coast gains and loses sea as it turns, which adds to the ground's slope.
COAST_SLOPE_DB = 60
# The curves are straight between their nominal distances, and have a corner at each.
CORNER_SLOPE_DB = 2
# The field gains up to this as h1 grows e-fold, and below 10 m no faster than at 10 m.
HEIGHT_GAIN_DB = 12
# How far the mean ground of a path moves, as a share of the climb along the roughest ray.
MEAN_GROUND_SHARE = 0.5
# The most that P.1546 §11 takes for a degree of clearance, for each √MHz.
KNIFE_EDGE_DB_PER_DEG = 0.065 * 8.7
# P.1546 §13 takes 10 dB for each degree of clearance.
SCATTER_DB_PER_GRADE = 10 * 180 / np.pi


@dataclass(frozen=True, slots=True)
class Ground:
    """How fast the field can change at worst."""

    # For a move of the receiver as long as the path itself.
    slope_db: float
    # How steeply the receiver can climb into the antenna's beam.
    hill_deg: float
    # How many stretches of a line, the most promising, one round may open.
    most_stretches: int | None
    # How many points the first stretches span, and into how many parts one is opened.
    first_points: int = FIRST_STRETCH_POINTS
    parts: int = PARTS


FLAT = Ground(slope_db=30, hill_deg=0, most_stretches=None)
# Hills can hide a peak anywhere, so the work needs a bound. A profile costs far more than a round.
HILLY = Ground(slope_db=120, hill_deg=20, most_stretches=1500, first_points=4096, parts=2)

# The rows of a reading, which has a column for each point tried.
FIELD, ANTENNA_LOSS, SHADOW, DISTANCE, DEPRESSION, SEA = range(6)
# What the ground at hand allows of `Ground`'s slope and hill, and how many dB of shadow can lift
# in a km. NaN where that is not known.
ROUGH_SLOPE, HILL, SHADOW_SLOPE = range(6, 9)
ROWS = 9


class Bounds:
    def __init__(self, model: FieldModel, lines: Lines) -> None:
        self.model, self.lines = model, lines
        self.ground = FLAT
        if terrain := model.setting.terrain:
            grid = terrain.heights(model.setting.geography)
            self.ground = HILLY
            self._round_masts = MastGround(grid, model.masts)
            self._along_lines = line_ground(grid, lines, HILLY.first_points // 2)

    def readings(self, cell: Indices, point: Indices, found: Fields) -> Floats:
        """What `highest_possible` needs to know of the points tried."""
        readings = np.zeros((ROWS, len(cell)))
        readings[FIELD], readings[ANTENNA_LOSS] = found.dbuv_m, found.antenna.total_db
        readings[DISTANCE], readings[SEA] = found.paths.distance_km, found.paths.sea_share
        readings[DEPRESSION] = np.abs(found.depression_deg)
        if self.ground is HILLY:
            readings[[SHADOW, ROUGH_SLOPE, HILL, SHADOW_SLOPE]] = self._of_terrain(
                cell, point, found
            )
        return readings

    def highest_possible(
        self, cell: Indices, start: Indices, end: Indices, one: Floats, other: Floats
    ) -> Floats:
        """Between the points `start` and `end`, whose readings are `one` and `other`."""
        half_km = (self.lines.along_km[end] - self.lines.along_km[start]) / 2
        nearest_km = np.maximum((one[DISTANCE] + other[DISTANCE]) / 2 - half_km, NEAREST_KM)
        # No point inside is farther than this from an end, as a share of the path's length.
        move = half_km / nearest_km
        either = np.maximum(one, other)
        coast_db = np.where(either[SEA] > 0, COAST_SLOPE_DB, 0) * move

        dip_deg = (either[DEPRESSION] + self.ground.hill_deg) * move
        regained = self.model.beams.greatest_change_db(cell, move, dip_deg)
        climb_db = self.ground.slope_db * move + coast_db - TOLERANCE_DB

        def seen_from(reading: Floats) -> Floats:
            rise = climb_db + np.minimum(regained, reading[ANTENNA_LOSS]) + reading[SHADOW]
            return reading[FIELD] + np.maximum(rise, 0)

        steep = np.maximum(seen_from(one), seen_from(other))
        if self.ground is FLAT:
            return steep

        # A line of this length between these ends strays no farther than this from its chord.
        chord_km = self.lines.receivers.chord_km(start, end)
        stray = np.sqrt(np.maximum(half_km**2 - chord_km**2 / 4, 0)) / nearest_km
        bow = stray + move**2
        regained = self.model.beams.greatest_bow_db(
            cell, move, bow, either[DEPRESSION], either[HILL]
        )
        rise = FLAT.slope_db * bow + (CORNER_SLOPE_DB + either[ROUGH_SLOPE]) * move + coast_db
        in_the_open = np.maximum(one[FIELD] + one[SHADOW], other[FIELD] + other[SHADOW])
        lifted = np.minimum(in_the_open, either[FIELD] + either[SHADOW_SLOPE] * half_km)
        return np.fmin(steep, lifted + rise + np.minimum(regained, either[ANTENNA_LOSS]))

    def _of_terrain(self, cell: Indices, point: Indices, found: Fields) -> list[Floats]:
        paths, along = found.paths, self._along_lines
        assert paths.relief is not None
        # However high a receiver stands, the ground that it looks at is not below the sea.
        above_sea_m = along.highest_m[point] + paths.conditions.receiver_height_m
        seen_m = 1000 * np.minimum(paths.distance_km, RECEIVER_REACH_KM)
        hilltop_deg = np.fmax(-np.degrees(above_sea_m / seen_m), HILLTOP_CLEARANCE_DEG)
        direct_db, scatter_db = found.gains_on_a_hilltop_db(hilltop_deg)

        reach_km = np.minimum(paths.distance_km, TRANSMITTER_REACH_KM)
        climb_m = self._round_masts.climb_m(self.model.mast_of[cell], reach_km)
        slope_db = HEIGHT_GAIN_DB * MEAN_GROUND_SHARE * climb_m / np.maximum(paths.h1_m, 10)
        by_scatter_db = SCATTER_DB_PER_GRADE * climb_m / (1000 * reach_km)
        slope_db = np.maximum(slope_db, by_scatter_db * (scatter_db > direct_db - 3))

        # The horizon sinks as the receiver climbs, and as the ground that forms it falls away.
        steepest = along.steepest[point]
        assert paths.relief.steepest is not None
        assert paths.relief.horizon_km is not None
        grade = steepest + np.maximum(steepest, paths.relief.steepest)
        by_curves_db = KNIFE_EDGE_DB_PER_DEG * np.sqrt(paths.frequency_mhz) * (direct_db > 0)
        return [
            np.maximum(np.fmax(direct_db, scatter_db), 0),
            np.where(paths.relief.known, slope_db, np.nan),
            np.degrees(steepest),
            np.degrees(grade / paths.relief.horizon_km) * np.maximum(by_curves_db, 10),
        ]
