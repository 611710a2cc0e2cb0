"""Names for the arrays that the radio code passes about, and two things it often does to them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
# One value for all paths, or one for each.
Values = float | Floats


def signed_angle(degrees: Floats) -> Floats:
    """The same direction, from −180° to 180°."""
    return degrees - 360 * np.rint(degrees / 360)


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Counts of (2, 0, 3) give the owners (0, 0, 2, 2, 2) and their steps (0, 1, 0, 1, 2)."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
