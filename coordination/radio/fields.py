"""The field of any of several cells at any of a set of receivers."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from coordination.radio.arrays import Floats, Indices, Values
from coordination.radio.beams import TOTAL_CAP_DB, AntennaLoss, Beams
from coordination.radio.coast import SeaView
from coordination.radio.geodesy import Points
from coordination.radio.ground import relief_between
from coordination.radio.lines import Receivers
from coordination.radio.p1546.corrections import clearance_db, troposcatter
from coordination.radio.p1546.inputs import Paths, Relief
from coordination.radio.p1546.method import Propagation, Step, propagate
from coordination.radio.results import Term, WorstPoint
from coordination.radio.setting import Setting
from coordination.rules.arrangement import Reception
from coordination.rules.cells import CellData

CURVES_ERP_DBW = 30
# A site on the line itself still gives a finite field.
NEAREST_KM = 0.001
# From a hilltop, all the ground toward the mast may lie this far below the horizontal.
HILLTOP_CLEARANCE_DEG = -2
# Bounds the memory of one pass; with terrain every path carries a few hundred heights.
PATHS_AT_ONCE = 8192


@dataclass(frozen=True, slots=True)
class Fields:
    """One item for each pair of a cell and a receiver, with all that went into it."""

    dbuv_m: Floats
    erp_dbw: Floats
    bearing_deg: Floats
    depression_deg: Floats
    paths: Paths
    propagation: Propagation
    antenna: AntennaLoss

    def terms(self) -> list[tuple[Term, ...]]:
        """For each item, the rows from e.r.p. to field. A step that did nothing has no row."""
        loss = self.antenna
        rows = {
            "e.r.p. in the main beam, dBW": self.erp_dbw,
            "Less the 1 kW for which the curves are drawn": np.full_like(
                self.erp_dbw, -CURVES_ERP_DBW
            ),
            **{step.value: db for step, db in self.propagation.contributions().items()},
            "Antenna, horizontal pattern": -loss.horizontal_db,
            "Antenna, vertical pattern": -loss.vertical_db,
            f"Antenna loss held to {TOTAL_CAP_DB} dB": (
                loss.horizontal_db + loss.vertical_db - loss.total_db
            ),
        }
        power, *labels = rows
        return [
            (Term(power, erp), *(Term(*row) for row in zip(labels, rest, strict=True) if row[1]))
            for erp, *rest in np.column_stack(list(rows.values())).tolist()
        ]

    @property
    def shadow_db(self) -> Floats:
        """What the ground near the receiver takes away, which may differ a few metres on."""
        if self.paths.relief is None:
            return np.zeros_like(self.dbuv_m)
        return np.maximum(np.fmax(*self.gains_on_a_hilltop_db(HILLTOP_CLEARANCE_DEG)), 0)

    def gains_on_a_hilltop_db(self, clearance_deg: Values) -> tuple[Floats, Floats]:
        """What a receiver with a clear horizon would gain, by the curves and by scatter.

        The second is NaN on a path with a gap, which has no angles.
        """
        after, relief = self.propagation.after, self.paths.relief
        assert relief is not None
        direct = after[Step.SEA] + relief.known * clearance_db(self.paths.frequency_mhz, 0)
        scatter = troposcatter(self.paths, relief.transmitter_clearance_deg + clearance_deg)
        return direct - after[Step.TROPOSCATTER], scatter - after[Step.TROPOSCATTER]


class FieldModel:
    """Cells are numbered as given, and must be complete. Those on one mast share their paths."""

    def __init__(
        self,
        cells: Sequence[CellData],
        receivers: Receivers,
        reception: Reception,
        setting: Setting,
    ) -> None:
        self.cell_count = len(cells)
        self.receivers = receivers
        self.setting = setting
        self.beams = Beams(cells, setting.patterns)
        self._conditions = setting.conditions(reception)
        self._erp_dbw = np.array([cell.erp_dbw for cell in cells], dtype=float)
        self._frequency_mhz = np.array([cell.frequency_mhz for cell in cells], dtype=float)
        self._height_m, self._effective_m = np.array([heights_of(cell) for cell in cells]).T
        sites = sites_of(cells)
        masts = np.c_[sites.latitude, sites.longitude, self._height_m]
        masts, self.mast_of = np.unique(masts, axis=0, return_inverse=True)
        latitude, longitude, self._mast_height_m = masts.T.copy()
        self.masts = Points(latitude, longitude)
        self._sea = SeaView(setting.geography, self.masts, receivers)

    def at(self, cell: Indices, receiver: Indices) -> Fields:
        paths, bearing_deg = self._paths(cell, receiver)
        propagation = propagate(paths)
        depression_deg = np.arctan(paths.drop_m / (1000 * paths.distance_km)) * (180 / np.pi)
        antenna = self.beams.loss(cell, bearing_deg, depression_deg)
        erp_dbw = self._erp_dbw[cell]
        dbuv_m = propagation.field - antenna.total_db + (erp_dbw - CURVES_ERP_DBW)
        return Fields(dbuv_m, erp_dbw, bearing_deg, depression_deg, paths, propagation, antenna)

    def everywhere(self, receivers: Indices | None = None) -> Floats:
        """dB(µV/m), in a row for each cell, at all the receivers or at those named."""
        receivers = np.arange(len(self.receivers)) if receivers is None else receivers
        parts = []
        for some in np.array_split(
            receivers, 1 + len(receivers) * self.cell_count // PATHS_AT_ONCE
        ):
            cell = np.repeat(np.arange(self.cell_count), len(some))
            found = self.at(cell, np.tile(some, self.cell_count))
            parts.append(found.dbuv_m.reshape(self.cell_count, len(some)))
        return np.hstack(parts)

    def explain(self, found: Fields, receiver: Indices) -> list[WorstPoint]:
        columns = (
            found.dbuv_m,
            self.receivers.latitude[receiver],
            self.receivers.longitude[receiver],
            found.paths.distance_km,
            found.bearing_deg % 360,
            found.paths.sea_km,
            found.paths.receiver_at_sea,
        )
        rows = zip(*(column.tolist() for column in columns), found.terms(), strict=True)
        return [WorstPoint(*row) for row in rows]

    def _paths(self, cell: Indices, receiver: Indices) -> tuple[Paths, Floats]:
        count = len(self.receivers)
        shared, own = np.unique(self.mast_of[cell] * count + receiver, return_inverse=True)
        mast, end = np.divmod(shared, count)
        distance_km, bearing_deg = self.masts.sight(mast, self.receivers, end)
        distance_km = np.maximum(distance_km, NEAREST_KM)
        paths = Paths(
            frequency_mhz=self._frequency_mhz[cell],
            distance_km=distance_km[own],
            sea_km=self._sea.sea_km(mast, distance_km, bearing_deg)[own],
            receiver_at_sea=self.receivers.at_sea[receiver],
            antenna_height_m=self._height_m[cell],
            effective_height_m=self._effective_m[cell],
            conditions=self._conditions,
            relief=self._relief(mast, end, own),
        )
        return paths, bearing_deg[own]

    def _relief(self, mast: Indices, end: Indices, own: Indices) -> Relief | None:
        if self.setting.terrain is None:
            return None
        relief = relief_between(
            self.setting.terrain.heights(self.setting.geography),
            Points(self.masts.latitude[mast], self.masts.longitude[mast]),
            Points(self.receivers.latitude[end], self.receivers.longitude[end]),
            self._mast_height_m[mast],
            self._conditions.receiver_height_m,
        )
        return Relief(*(getattr(relief, each.name)[own] for each in fields(Relief)))


def sites_of(cells: Sequence[CellData]) -> Points:
    return Points(*np.array([(cell.latitude, cell.longitude) for cell in cells], dtype=float).T)


def heights_of(cell: CellData) -> tuple[float, float]:
    """Above ground, and effective. Where only one is declared it serves as both."""
    declared = [
        each for each in (cell.antenna_height_m, cell.effective_height_m) if each is not None
    ]
    return float(declared[0]), float(declared[-1])
