"""The steps after the curves. Each takes the field so far and returns it corrected."""

import math

import numpy as np

from coordination.radio.arrays import Floats, Values
from coordination.radio.p1546.formulas import (
    blend,
    free_space,
    fresnel_clearance_km,
    inverse_normal,
    knife_edge_db,
    log_share,
)
from coordination.radio.p1546.inputs import CLUTTER_HEIGHTS_M, Paths

EFFECTIVE_EARTH_RADIUS_KM = 6370 * 4 / 3
SURFACE_REFRACTIVITY = 325
FREE_SPACE_KM = 0.04
# §12: the standard deviation over locations where no terrain is known.
LOCATION_SPREADS_DB = {"rural": 12, "suburban": 10, "urban": 8, "dense urban": 8}


def terrain_clearance(field: Floats, paths: Paths) -> Floats:
    """§11."""
    if paths.relief is None:
        return field
    correction = clearance_db(paths.frequency_mhz, paths.relief.receiver_clearance_deg)
    return np.where(paths.relief.known, field + correction, field)


def clearance_db(frequency_mhz: Floats, angle_deg: Values) -> Floats:
    """What the receiver's clearance angle adds to the field."""
    root_f, angle_deg = np.sqrt(frequency_mhz), np.clip(angle_deg, 0.55, 40)
    return knife_edge_db(0.036 * root_f) - knife_edge_db(0.065 * angle_deg * root_f)


def troposcatter_floor(field: Floats, paths: Paths) -> Floats:
    """§13."""
    if (relief := paths.relief) is None:
        return field
    angles_deg = relief.transmitter_clearance_deg + relief.receiver_clearance_deg
    return np.where(relief.known, np.maximum(field, troposcatter(paths, angles_deg)), field)


def troposcatter(paths: Paths, clearance_angles_deg: Floats) -> Floats:
    """The field by scatter alone, given the sum of the clearance angles at both ends."""
    arc_deg = np.degrees(paths.curve_km / EFFECTIVE_EARTH_RADIUS_KM)
    log_f = np.log10(paths.frequency_mhz)
    return (
        24.4
        - 20 * np.log10(paths.curve_km)
        - 10 * np.maximum(arc_deg + clearance_angles_deg, 0)
        - (5 * log_f - 2.5 * (log_f - 3.3) ** 2)
        + 0.15 * SURFACE_REFRACTIVITY
        + 10.1 * math.log10(50 / paths.conditions.time_percent) ** 0.7
    )


def receiver_height(field: Floats, paths: Paths) -> Floats:
    """§9: the curves are for a receiver at the height of the clutter, or 10 m."""
    per_decade = 3.2 + 6.2 * np.log10(paths.frequency_mhz)
    in_the_open = per_decade * math.log10(paths.conditions.receiver_height_m / 10)
    rural = paths.conditions.environment == "rural"
    correction = in_the_open.copy() if rural else _among_buildings(paths, per_decade)
    at_sea = paths.receiver_at_sea
    correction[at_sea] = in_the_open[at_sea] * _share_felt_at_sea(paths)
    return field + correction


def _among_buildings(paths: Paths, per_decade: Floats) -> Floats:
    conditions = paths.conditions
    height_m, clutter_m = conditions.receiver_height_m, conditions.receiver_clutter_m
    if clutter_m is None:
        clutter_m = CLUTTER_HEIGHTS_M[conditions.environment]
    # The formula has a pole at 15 m, well inside the range where §15 takes over.
    distance_m = 1000 * np.maximum(paths.distance_km, FREE_SPACE_KM)
    seen_m = np.maximum((distance_m * clutter_m - 15 * paths.h1_m) / (distance_m - 15), 1)
    below = 6.03 - _clutter_loss_db(paths.frequency_mhz, seen_m - height_m)
    correction = np.where(height_m < seen_m, below, per_decade * np.log10(height_m / seen_m))
    return correction - per_decade * np.log10(np.maximum(10 / seen_m, 1))


def _share_felt_at_sea(paths: Paths) -> Values:
    """A low receiver at sea loses nothing until the water cuts into the Fresnel zone."""
    height_m, at_sea = paths.conditions.receiver_height_m, paths.receiver_at_sea
    if height_m >= 10:
        return 1.0
    frequency_mhz, h1_m = paths.frequency_mhz[at_sea], paths.h1_m[at_sea]
    distance_km = paths.distance_km[at_sea]
    clear_km = fresnel_clearance_km(frequency_mhz, h1_m, height_m)
    blocked_km = fresnel_clearance_km(frequency_mhz, h1_m, 10)
    share = (distance_km >= blocked_km).astype(float)
    between = (clear_km < distance_km) & (distance_km < blocked_km)
    share[between] = log_share(distance_km[between], clear_km[between], blocked_km[between])
    return share


def transmitter_clutter(field: Floats, paths: Paths) -> Floats:
    """§10."""
    clutter_m = paths.conditions.transmitter_clutter_m
    if clutter_m is None:
        return field
    return field - _clutter_loss_db(paths.frequency_mhz, clutter_m - paths.antenna_height_m)


def _clutter_loss_db(frequency_mhz: Floats, depth_m: Floats) -> Floats:
    """For an antenna `depth_m` below the top of clutter 27 m away; negative above it."""
    angle_deg = np.degrees(np.arctan(depth_m / 27))
    return knife_edge_db(np.sign(depth_m) * 0.0108 * np.sqrt(frequency_mhz * depth_m * angle_deg))


def slope(field: Floats, paths: Paths) -> Floats:
    """§14."""
    return field + 20 * np.log10(paths.curve_km / paths.slope_km(paths.curve_km))


def short_path(field: Floats, paths: Paths) -> Floats:
    """§15: free space up to 40 m, and from there toward the value at 1 km."""
    if not (short := paths.distance_km < 1).any():
        return field
    slope_km, near_km = paths.slope_km(paths.distance_km), paths.slope_km(FREE_SPACE_KM)
    between = blend(free_space(near_km), field, log_share(slope_km, near_km, paths.slope_km(1)))
    nearest = paths.distance_km <= FREE_SPACE_KM
    return np.select([nearest, short], [free_space(slope_km), between], field)


def locations(field: Floats, paths: Paths) -> Floats:
    """§12."""
    conditions = paths.conditions
    if conditions.location_percent == 50:
        return field
    spread_db: Values = LOCATION_SPREADS_DB[conditions.environment]
    if paths.relief is not None:
        in_area = (0.024 * paths.frequency_mhz / 1000 + 0.52) * conditions.area_width_m**0.28
        spread_db = np.where(paths.relief.known, in_area, spread_db)
    spread_db = np.where(paths.receiver_at_sea, 0, spread_db)
    return field + inverse_normal(conditions.location_percent / 100) * spread_db
