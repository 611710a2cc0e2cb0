"""The steps in their order, keeping the field after each so that a result can be explained."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.p1546 import corrections
from coordination.radio.p1546.curves import CurveReading
from coordination.radio.p1546.formulas import blend, free_space, sea_enhancement_db
from coordination.radio.p1546.inputs import Paths


class Step(StrEnum):
    LAND_CURVES = "Field of 1 kW over land, from the curves (P.1546 §4 to §7)"
    SEA = "Sea on the path (P.1546 §8)"
    CLEARANCE = "Terrain clearance at the receiver (P.1546 §11)"
    TROPOSCATTER = "Troposcatter floor (P.1546 §13)"
    RECEIVER_HEIGHT = "Receiver height and surroundings (P.1546 §9)"
    TRANSMITTER_CLUTTER = "Clutter at the transmitter (P.1546 §10)"
    SLOPE = "Slope of the path (P.1546 §14)"
    SHORT_PATH = "Path under 1 km (P.1546 §15)"
    LOCATIONS = "Percentage of locations (P.1546 §12)"
    CEILING = "Greatest possible field (P.1546 §2)"


CORRECTIONS = {
    Step.CLEARANCE: corrections.terrain_clearance,
    Step.TROPOSCATTER: corrections.troposcatter_floor,
    Step.RECEIVER_HEIGHT: corrections.receiver_height,
    Step.TRANSMITTER_CLUTTER: corrections.transmitter_clutter,
    Step.SLOPE: corrections.slope,
    Step.SHORT_PATH: corrections.short_path,
    Step.LOCATIONS: corrections.locations,
}


@dataclass(frozen=True, slots=True)
class Propagation:
    """Fields in dB(µV/m) for 1 kW e.r.p."""

    after: dict[Step, Floats]

    @property
    def field(self) -> Floats:
        return self.after[Step.CEILING]

    def contributions(self) -> dict[Step, Floats]:
        """What each step added. Together they make the field."""
        added = np.diff(list(self.after.values()), axis=0, prepend=0)
        return dict(zip(self.after, added, strict=True))


def propagate(paths: Paths) -> Propagation:
    time_percent, ceiling = paths.conditions.time_percent, _ceiling(paths)
    reading = CurveReading(
        "land", time_percent, paths.frequency_mhz, paths.curve_km, paths.h1_m, ceiling
    )
    after = {Step.LAND_CURVES: reading.field()}
    field = after[Step.SEA] = _with_sea(after[Step.LAND_CURVES], paths, reading)
    for step, correct in CORRECTIONS.items():
        field = after[step] = correct(field, paths)
    after[Step.CEILING] = np.minimum(field, ceiling)
    return Propagation(after)


def _ceiling(paths: Paths) -> Floats:
    """§2."""
    enhancement = sea_enhancement_db(paths.distance_km, paths.conditions.time_percent)
    return free_space(paths.slope_km(paths.distance_km)) + enhancement * paths.sea_share


def _with_sea(over_land: Floats, paths: Paths, reading: CurveReading) -> Floats:
    """§8: between the fields of an all-land and an all-sea path of the same length."""
    wet = paths.sea_km > 0
    if not wet.any():
        return over_land
    reading = reading.only(wet)
    kind = "warm sea" if paths.conditions.warm_sea else "cold sea"
    land, sea = over_land[wet], replace(reading, kind=kind, h1_m=reading.h1_m.clip(3)).field()
    exponent = np.maximum(1, 1 + (sea - land) / 40)
    field = over_land.copy()
    field[wet] = blend(land, sea, (1 - np.cbrt(1 - paths.sea_share[wet]) ** 2) ** exponent)
    return field
