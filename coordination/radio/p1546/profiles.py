"""From terrain profiles to the heights and angles that the method takes."""

from dataclasses import dataclass

import numpy as np

from coordination.radio.arrays import Floats, Values
from coordination.radio.p1546.inputs import Relief

TRANSMITTER_REACH_KM = 15
RECEIVER_REACH_KM = 16
# So that a point meant to lie on the edge of a range is not lost to rounding.
EDGE_KM = 1e-9


@dataclass(frozen=True, slots=True)
class Profiles:
    """The ground as seen from one end: a row for each path, starting under the antenna."""

    distance_km: Floats
    ground_m: Floats

    def mean_ground_m(self, from_km: Floats, to_km: Floats) -> Floats:
        """By the trapezoid rule, over the points within each row's range."""
        km, ground = self.distance_km, self.ground_m
        inside = (km[:, :-1] >= from_km[:, None] - EDGE_KM) & (
            km[:, 1:] <= to_km[:, None] + EDGE_KM
        )
        widths = np.diff(km) * inside
        return (widths * (ground[:, :-1] + ground[:, 1:])).sum(axis=1) / (2 * widths.sum(axis=1))

    def clearance_deg(self, antenna_height_m: Values, reach_km: float) -> Floats:
        """The steepest angle up to the ground within reach, on a flat earth."""
        return self.horizon(antenna_height_m, reach_km)[0]

    def horizon(self, antenna_height_m: Values, reach_km: float) -> tuple[Floats, Floats]:
        """The clearance angle, and the distance in km of the ground that sets it."""
        km = self.distance_km[:, 1:]
        grades = self.ground_m[:, 1:] - (self.ground_m[:, 0] + antenna_height_m)[:, None]
        grades /= km
        if km[:, -1].max() > reach_km + EDGE_KM:
            grades[km > reach_km + EDGE_KM] = -np.inf
        highest = np.arange(len(km)), grades.argmax(axis=1)
        return np.degrees(np.arctan(grades[highest] / 1000)), km[highest]

    def steepest(self) -> Floats:
        """Rise over run, up or down."""
        run_km, rise_m = np.diff(self.distance_km), np.diff(self.ground_m)
        np.abs(rise_m, out=rise_m)
        rise_m /= np.maximum(run_km, 0.001, out=run_km)
        return rise_m.max(axis=1) / 1000


def relief_from(
    from_transmitter: Profiles,
    from_receiver: Profiles,
    distance_km: Floats,
    antenna_height_m: Floats,
    receiver_height_m: float,
) -> Relief:
    """A path with a gap (NaN) in either profile is not known."""
    # §3: from 3 to 15 km, which on a shorter path becomes from 0.2 d to d.
    reach_km = np.minimum(distance_km, TRANSMITTER_REACH_KM)
    mean_ground_m = from_transmitter.mean_ground_m(0.2 * reach_km, reach_km)
    site_m = from_transmitter.ground_m[:, 0]
    outward_deg = from_transmitter.clearance_deg(antenna_height_m, TRANSMITTER_REACH_KM)
    inward_deg, horizon_km = from_receiver.horizon(receiver_height_m, RECEIVER_REACH_KM)
    return Relief(
        known=~np.isnan(outward_deg + inward_deg),
        effective_height_m=antenna_height_m + site_m - mean_ground_m,
        transmitter_clearance_deg=outward_deg,
        receiver_clearance_deg=inward_deg,
        ground_drop_m=site_m - from_receiver.ground_m[:, 0],
        horizon_km=horizon_km,
        steepest=from_receiver.steepest(),
    )
