"""Names for the arrays that the radio code passes about."""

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
