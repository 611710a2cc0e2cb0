"""Small functions that several steps share."""

import math

import numpy as np

from coordination.radio.arrays import Floats, Values


def knife_edge_db(v: Values) -> Floats:
    """J(ν), the loss by diffraction over one edge."""
    shifted = np.maximum(v, -0.7806) - 0.1
    return np.where(v > -0.7806, 6.9 + 20 * np.log10(np.sqrt(shifted**2 + 1) + shifted), 0)


def inverse_normal(share: float) -> float:
    """Qi(x), by the Recommendation's own approximation (§16), on which its results rest."""
    if share > 0.5:
        return -inverse_normal(1 - share)
    t = math.sqrt(-2 * math.log(share))
    above = (0.010328 * t + 0.802853) * t + 2.515517
    below = ((0.001308 * t + 0.189269) * t + 1.432788) * t + 1
    return t - above / below


def fresnel_clearance_km(frequency_mhz: Values, h1_m: Values, h2_m: float) -> Floats:
    """D06, the length of a path that just clears 0.6 of the first Fresnel zone."""
    h1_m = np.maximum(h1_m, 0)
    by_frequency = 0.0000389 * frequency_mhz * h1_m * h2_m
    by_horizon = 4.1 * (np.sqrt(h1_m) + math.sqrt(h2_m))
    return np.maximum(by_frequency * by_horizon / (by_frequency + by_horizon), 0.001)


def free_space(distance_km: Floats) -> Floats:
    return 106.9 - 20 * np.log10(distance_km)


def sea_enhancement_db(distance_km: Floats, time_percent: float) -> Floats:
    return 2.38 * (1 - np.exp(-distance_km / 8.94)) * math.log10(50 / time_percent)


def log_share(x: Values, x0: Values, x1: Values) -> Floats:
    """How far x lies from x0 toward x1 on a logarithmic scale."""
    return np.log(x / x0) / np.log(x1 / x0)


def blend(y0: Floats, y1: Floats, share: Values) -> Floats:
    return y0 + (y1 - y0) * share
