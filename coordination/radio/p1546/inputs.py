"""What the method is told: the paths, one array item each, and the conditions common to all."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coordination.radio.arrays import Flags, Floats, Values

# §9: the representative height of the clutter round a receiver on land.
CLUTTER_HEIGHTS_M = {"rural": 10.0, "suburban": 10.0, "urban": 15.0, "dense urban": 20.0}


@dataclass(frozen=True, slots=True)
class Conditions:
    time_percent: float
    receiver_height_m: float
    location_percent: float = 50
    environment: str = "rural"
    receiver_clutter_m: float | None = None
    transmitter_clutter_m: float | None = None
    warm_sea: bool = False
    # §12: the side of the square over which locations vary, where a profile is known.
    area_width_m: float = 500


@dataclass(frozen=True, slots=True)
class Relief:
    """What terrain profiles say of the paths. A path that is not `known` goes without."""

    known: Flags
    # heff; on a path under 15 km, hb.
    effective_height_m: Floats
    transmitter_clearance_deg: Floats
    receiver_clearance_deg: Floats
    # The ground at the transmitter less the ground at the receiver.
    ground_drop_m: Floats
    # For the search: how far off the ground is that sets the receiver's clearance angle, and the
    # steepest rise over run in the receiver's profile.
    horizon_km: Floats | None = None
    steepest: Floats | None = None


@dataclass(frozen=True)
class Paths:
    frequency_mhz: Floats
    distance_km: Floats
    sea_km: Floats
    receiver_at_sea: Flags
    antenna_height_m: Floats
    effective_height_m: Floats
    conditions: Conditions
    relief: Relief | None = None

    @cached_property
    def curve_km(self) -> Floats:
        """The curves begin at 1 km; §15 carries their value inward."""
        return np.maximum(self.distance_km, 1)

    @cached_property
    def sea_share(self) -> Floats:
        return self.sea_km / self.distance_km

    @cached_property
    def drop_m(self) -> Floats:
        """How far the receiving antenna lies below the transmitting one."""
        drop = self.antenna_height_m - self.conditions.receiver_height_m
        if self.relief is None:
            return drop
        return drop + np.where(self.relief.known, self.relief.ground_drop_m, 0)

    @cached_property
    def h1_m(self) -> Floats:
        """§3: the height at which the curves are read."""
        above_ground, effective = self.antenna_height_m, self.effective_height_m
        way_out = np.clip((self.distance_km - 3) / 12, 0, 1)
        h1 = above_ground + (effective - above_ground) * way_out
        if self.relief is not None:
            effective = np.where(self.relief.known, self.relief.effective_height_m, effective)
            h1 = np.where(self.relief.known, effective, h1)
        return np.minimum(np.where(self.sea_share >= 1, np.maximum(effective, 3), h1), 3000)

    def slope_km(self, distance_km: Values) -> Floats:
        """§14: the distance from antenna to antenna."""
        return np.sqrt(distance_km**2 + 1e-6 * self.drop_m**2)
