"""How much weaker an antenna is toward a point than in its main beam."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coordination.radio.arrays import Floats, signed_angle

# Pairs of (angle in degrees, loss in dB), as a Planet/MSI file lists them.
Cut = tuple[tuple[float, float], ...]

CUTS = ("horizontal", "vertical")
HALF_POWER_DB = 3


@dataclass(frozen=True)
class AntennaPattern:
    """Horizontal angles run clockwise from boresight; vertical ones down from the horizon."""

    name: str
    horizontal: Cut
    vertical: Cut
    gain_dbi: float | None = None
    frequency_mhz: float | None = None

    @cached_property
    def digest(self) -> str:
        """Of the two cuts, which alone bear on a result."""
        cuts = [np.array(cut, dtype=float).tolist() for cut in (self.horizontal, self.vertical)]
        return hashlib.sha256(json.dumps(cuts).encode()).hexdigest()

    def horizontal_loss_db(self, off_azimuth_deg: Floats) -> Floats:
        return np.interp(signed_angle(off_azimuth_deg), *self._horizontal_table)

    def vertical_loss_db(self, below_horizon_deg: Floats) -> Floats:
        return np.interp(signed_angle(below_horizon_deg), *self._vertical_table)

    @cached_property
    def beam_direction_deg(self) -> float | None:
        """Where the main lobe points, from the file's 0°. None for an omnidirectional antenna."""
        angles = np.arange(-180, 180, 0.5)
        in_beam = self.horizontal_loss_db(angles) <= HALF_POWER_DB
        pull = np.exp(1j * np.radians(angles[in_beam])).mean()
        return float(np.degrees(np.angle(pull))) if abs(pull) > 0.5 else None

    @cached_property
    def tilt_deg(self) -> float:
        """The electrical tilt that the vertical cut holds, positive downward."""
        angles = np.arange(-90, 90.25, 0.25)
        loss = self.vertical_loss_db(angles)
        return float(np.median(angles[loss <= loss.min() + 1e-9]))

    def steepest_db_per_deg(self, cap_db: float) -> tuple[float, float]:
        """Of the horizontal and the vertical cut, where the loss is below the cap."""

        def steepest(angles: Floats, loss: Floats) -> float:
            slopes = np.abs(np.diff(loss)) / np.maximum(np.diff(angles), 1e-6)
            return float(slopes.max(where=np.minimum(loss[:-1], loss[1:]) < cap_db, initial=0))

        return steepest(*self._horizontal_table), steepest(*self._vertical_table)

    def to_json(self) -> dict[str, Any]:
        cuts = {name: list(map(list, getattr(self, name))) for name in CUTS}
        return asdict(self) | cuts

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "AntennaPattern":
        cuts: dict[str, Any] = {name: tuple(map(tuple, stored[name])) for name in CUTS}
        return cls(**(stored | cuts))

    @cached_property
    def _horizontal_table(self) -> tuple[Floats, Floats]:
        return _table(self.horizontal)

    @cached_property
    def _vertical_table(self) -> tuple[Floats, Floats]:
        return _table(self.vertical)


def _table(cut: Cut) -> tuple[Floats, Floats]:
    """Sorted, closed round the circle, and 0 at its least: the e.r.p. is the main beam's."""
    angles, loss = np.array(cut, dtype=float).T
    angles, first = np.unique(angles % 360, return_index=True)
    loss = loss[first] - loss.min()
    return np.concatenate([angles - 360, angles, angles + 360]), np.tile(loss, 3)
