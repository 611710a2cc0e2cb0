"""The antennas of several cells, and what each loses toward a point."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coordination.radio.antenna import AntennaPattern
from coordination.radio.arrays import Flags, Floats, Indices, signed_angle
from coordination.rules.cells import CellData

# No decision should rest on a deep null, which a real installation fills in.
VERTICAL_CAP_DB = 20
TOTAL_CAP_DB = 25
# The loss one beamwidth off the axis; half a beamwidth off it is 3 dB.
PARABOLA_DB = 12


@dataclass(frozen=True, slots=True)
class AntennaLoss:
    horizontal_db: Floats
    vertical_db: Floats
    total_db: Floats


class Beams:
    """What is not declared earns no attenuation: a missing beamwidth is an infinite one."""

    def __init__(self, cells: Sequence[CellData], library: Mapping[str, AntennaPattern]) -> None:
        names = sorted(
            filter(library.__contains__, {cell.antenna_pattern for cell in cells} - {""})
        )
        self._patterns = [library[name] for name in names]
        numbers = {name: number for number, name in enumerate(names)}
        self._pattern_of = np.array([numbers.get(cell.antenna_pattern, -1) for cell in cells])
        self._aimed = np.array([cell.azimuth_deg is not None for cell in cells])

        def declared(column: str, otherwise: float) -> Floats:
            return np.array([getattr(cell, column) or otherwise for cell in cells], dtype=float)

        self._azimuth = declared("azimuth_deg", 0)
        self._width = np.where(self._aimed, declared("beamwidth_deg", math.inf), math.inf)
        self._height = declared("vertical_beamwidth_deg", math.inf)
        self._tilt = declared("downtilt_deg", 0)
        # Without an azimuth nobody knows which way the antenna leans.
        self._mechanical = declared("mechanical_downtilt_deg", 0) * self._aimed
        self._horizontal_slope, self._vertical_slope = self._steepest_db_per_deg()

    def loss(self, cell: Indices, bearing_deg: Floats, depression_deg: Floats) -> AntennaLoss:
        off_azimuth = signed_angle(bearing_deg - self._azimuth[cell])
        below_axis = depression_deg - self._mechanical_tilt_toward(cell, off_azimuth)
        horizontal = PARABOLA_DB * (off_azimuth / self._width[cell]) ** 2
        vertical = PARABOLA_DB * ((below_axis - self._tilt[cell]) / self._height[cell]) ** 2
        for pattern, uses in self._users(cell):
            from_file = pattern.horizontal_loss_db(off_azimuth[uses])
            horizontal[uses] = from_file * self._aimed[cell[uses]]
            # The file's vertical cut already holds the electrical tilt.
            vertical[uses] = pattern.vertical_loss_db(below_axis[uses])
        vertical = np.minimum(vertical, VERTICAL_CAP_DB)
        return AntennaLoss(horizontal, vertical, np.minimum(horizontal + vertical, TOTAL_CAP_DB))

    def greatest_change_db(self, cell: Indices, turn_rad: Floats, dip_deg: Floats) -> Floats:
        """The most that the loss can change as the bearing and the depression move this much."""
        dip_deg = dip_deg + np.abs(self._mechanical[cell]) * turn_rad
        turn_deg = turn_rad * (180 / np.pi)
        return self._horizontal_slope[cell] * turn_deg + self._vertical_slope[cell] * dip_deg

    def greatest_bow_db(
        self, cell: Indices, move: Floats, bow: Floats, depression_deg: Floats, hill_deg: Floats
    ) -> Floats:
        """How far the loss can sag below the straight line between its values at a stretch's ends.

        `move` is half the stretch, and `bow` how far it departs from a steady turn, both as
        shares of the distance. A pattern file has a corner at every degree, so it bows at will.
        """
        bow = np.where(self._pattern_of[cell] < 0, bow, move + bow)
        dip_deg = (depression_deg + np.abs(self._mechanical[cell])) * move
        parabolas = (np.degrees(move) / self._width[cell]) ** 2 + (
            dip_deg / self._height[cell]
        ) ** 2
        off_course = self.greatest_change_db(cell, bow, depression_deg * bow + hill_deg * move)
        return off_course + PARABOLA_DB * parabolas

    def _mechanical_tilt_toward(self, cell: Indices, off_azimuth_deg: Floats) -> Floats:
        tilt = self._mechanical[cell]
        leaning = tilt != 0
        tilt[leaning] *= np.cos(np.radians(off_azimuth_deg[leaning]))
        return tilt

    def _users(self, cell: Indices) -> Iterator[tuple[AntennaPattern, Flags]]:
        for number, pattern in enumerate(self._patterns):
            yield pattern, (self._pattern_of == number)[cell]

    def _steepest_db_per_deg(self) -> tuple[Floats, Floats]:
        """A parabola is steepest where it meets its cap."""
        horizontal = 2 * math.sqrt(PARABOLA_DB * TOTAL_CAP_DB) / self._width
        vertical = 2 * math.sqrt(PARABOLA_DB * VERTICAL_CAP_DB) / self._height
        for pattern, uses in self._users(np.arange(len(horizontal))):
            horizontal[uses], vertical[uses] = pattern.steepest_db_per_deg(TOTAL_CAP_DB)
        return horizontal, vertical
