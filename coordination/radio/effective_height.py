"""A mast's effective height from the terrain, as one figure for Annex 6."""

import numpy as np

from coordination.radio.arrays import Floats
from coordination.radio.geodesy import WGS84, Points
from coordination.radio.heights import HeightGrid

BEARINGS_DEG = np.arange(0, 360, 10)
# P.1546 §3: the mean ground from 3 to 15 km away.
REACH_KM = np.linspace(3, 15, 81)


def greatest_rise_m(grid: HeightGrid, masts: Points) -> Floats:
    """How far each mast's foot stands above the mean ground, in the direction where that is most.

    With the antenna's height above ground, this makes the maximum effective height of an ITU
    notice. It is NaN where the terrain has a gap within reach.
    """
    rises = []
    for latitude, longitude in zip(masts.latitude, masts.longitude, strict=True):
        bearing, km = np.meshgrid(BEARINGS_DEG, REACH_KM, indexing="ij")
        start = np.full(km.shape, longitude), np.full(km.shape, latitude)
        east, north, _back = WGS84.fwd(*start, bearing, km * 1000)
        foot_m = grid.at(np.array([latitude]), np.array([longitude]))[0]
        rises.append(foot_m - grid.at(north, east).mean(axis=1).min())
    return np.array(rises)
