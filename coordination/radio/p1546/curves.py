"""The field that the curves give for a path wholly of land or wholly of sea (§4 to §7)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coordination.radio.arrays import Flags, Floats, Indices
from coordination.radio.p1546.formulas import (
    blend,
    free_space,
    fresnel_clearance_km,
    inverse_normal,
    knife_edge_db,
    log_share,
    sea_enhancement_db,
)
from coordination.radio.p1546.tables import (
    DISTANCES_KM,
    FREQUENCIES_MHZ,
    HEIGHTS_M,
    Bracket,
    Family,
    family,
)

# §4.3: Kν for each nominal frequency.
DIFFRACTION_FACTORS = np.array([1.35, 3.31, 6.0])


@dataclass(frozen=True)
class CurveReading:
    kind: str
    time_percent: float
    frequency_mhz: Floats
    distance_km: Floats
    h1_m: Floats
    ceiling: Floats

    def only(self, chosen: Flags) -> "CurveReading":
        return replace(
            self,
            frequency_mhz=self.frequency_mhz[chosen],
            distance_km=self.distance_km[chosen],
            h1_m=self.h1_m[chosen],
            ceiling=self.ceiling[chosen],
        )

    def field(self) -> Floats:
        """§7: between the nominal percentages of time."""
        if self.time_percent in (1, 10, 50):
            return self._at_time(family(self.kind, int(self.time_percent)))
        times = (1, 10) if self.time_percent < 10 else (10, 50)
        q0, q1, wanted = (inverse_normal(each / 100) for each in (*times, self.time_percent))
        e0, e1 = (self._at_time(family(self.kind, each)) for each in times)
        return blend(e0, e1, (wanted - q0) / (q1 - q0))

    def _at_time(self, curves: Family) -> Floats:
        field = self._between_frequencies(curves)
        if self.kind != "land" and (low := self.frequency_mhz < 100).any():
            short = low & (self.distance_km < fresnel_clearance_km(600, self.h1_m, 10))
            field[short] = self.only(short)._short_sea_path_below_100_mhz(curves)
        return field

    def _between_frequencies(self, curves: Family) -> Floats:
        """§6."""
        frequency = Bracket.of(self.frequency_mhz, FREQUENCIES_MHZ)
        e0, e1 = (self._at_frequency(curves, frequency.below + step) for step in (0, 1))
        field = blend(e0, e1, frequency.share)
        return np.where(self.frequency_mhz > 2000, np.minimum(field, self.ceiling), field)

    def _short_sea_path_below_100_mhz(self, curves: Family) -> Floats:
        """§6: the sea's greatest field while the path is clear, then down to the curves."""
        clear_km = fresnel_clearance_km(self.frequency_mhz, self.h1_m, 10)
        far_km = fresnel_clearance_km(600, self.h1_m, 10)
        far = replace(self, distance_km=far_km)._between_frequencies(curves)
        share = log_share(self.distance_km, clear_km, far_km)
        beyond = blend(self._sea_maximum(clear_km), far, share)
        return np.where(self.distance_km <= clear_km, self._sea_maximum(self.distance_km), beyond)

    def _at_frequency(self, curves: Family, frequency: Indices) -> Floats:
        """§4.1, and §4.2 or §4.3 for an antenna below the lowest curve."""
        height = self._height
        e0, e1 = (curves.read(frequency, height.below + step, self._distance) for step in (0, 1))
        field = np.minimum(blend(e0, e1, height.share), self.ceiling)
        if (low := self.h1_m < 10).any():
            part = self.only(low)
            below_10_m = part._low_over_land if self.kind == "land" else part._low_over_sea
            field[low] = below_10_m(curves, frequency[low])
        return field

    def _low_over_land(self, curves: Family, frequency: Indices) -> Floats:
        def behind_ground(h1_m: Floats | float) -> Floats:
            angle_deg = np.degrees(np.arctan(-h1_m / 9000))
            return 6.03 - knife_edge_db(DIFFRACTION_FACTORS[frequency] * angle_deg)

        e10, e20 = (curves.read(frequency, height, self._distance) for height in (0, 1))
        at_zero = e10 + (e10 - e20 + behind_ground(-10)) / 2
        above_zero = blend(at_zero, e10, self.h1_m / 10)
        return np.where(self.h1_m >= 0, above_zero, at_zero + behind_ground(self.h1_m))

    def _low_over_sea(self, curves: Family, frequency: Indices) -> Floats:
        def extrapolated(distance: Bracket) -> Floats:
            e10, e20 = (curves.read(frequency, height, distance) for height in (0, 1))
            return blend(e10, e20, log_share(self.h1_m, 10, 20))

        distance_km = self.distance_km
        clear_km = fresnel_clearance_km(self.frequency_mhz, self.h1_m, 10)
        far_km = fresnel_clearance_km(self.frequency_mhz, 20, 10)
        between = blend(
            self._sea_maximum(clear_km),
            extrapolated(Bracket.of(far_km, DISTANCES_KM)),
            log_share(distance_km, clear_km, far_km),
        )
        beyond = blend(
            extrapolated(self._distance),
            self._low_over_land(curves, frequency),
            (distance_km - far_km) / distance_km,
        )
        zones = [distance_km <= clear_km, distance_km < far_km]
        return np.select(zones, [self.ceiling, between], beyond)

    def _sea_maximum(self, distance_km: Floats) -> Floats:
        return free_space(distance_km) + sea_enhancement_db(distance_km, self.time_percent)

    @cached_property
    def _distance(self) -> Bracket:
        return Bracket.of(self.distance_km, DISTANCES_KM)

    @cached_property
    def _height(self) -> Bracket:
        return Bracket.of(np.maximum(self.h1_m, 10), HEIGHTS_M)
