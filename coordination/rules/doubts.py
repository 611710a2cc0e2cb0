"""Warns of values that are possible but probably mistyped, such as dBm given as dBW."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from coordination.rules.cells import CellData
from coordination.rules.faults import Fault
from coordination.rules.mobile_bands import is_mobile_frequency
from coordination.rules.text import gettext as _

# 85 dBm e.i.r.p.: above any beamforming antenna. Those below 2.3 GHz radiate 10 dB less.
MOST_LIKELY_ERP_DBW = 53
_MOST_LIKELY_PASSIVE_ERP_DBW = 43
_BEAMFORMING_FROM_MHZ = 2300
_HIGH_GAIN_DBI = 14
_STEEPEST_LIKELY_DEG = {"downtilt_deg": 16, "mechanical_downtilt_deg": 19}
_HIGHEST_LIKELY_M = 200
_LIKELY_BANDWIDTHS_MHZ = {"GSM": (0.1, 25), "UMTS": (3.8, 20), "LTE": (0.18, 20), "NR": (3, 400)}
_NR_BLOCKS = frozenset({51, 52, 78, 79, 106, 133, 162, 216, 217, 245, 270, 273})


class Doubt(NamedTuple):
    """`places` are the indexes of the cells that it is about."""

    column: str
    cause: str
    places: list[int]

    def as_fault(self) -> Fault:
        """To be placed at the first of its cells."""
        if len(self.places) == 1:
            return Fault(self.cause, self.column)
        others = _("This is the first of %(count)d such cells.")
        return Fault(f"{self.cause} {others % {'count': len(self.places)}}", self.column)


def doubts_about(cells: Sequence[CellData]) -> list[Doubt]:
    """One for each kind of slip, however many cells show it."""
    doubts = [
        Doubt(column, cause, [at for at, cell in enumerate(cells) if is_doubtful(cell)])
        for column, is_doubtful, cause in _checks()
    ]
    doubts += (*_tilt_doubts(cells), *_azimuth_doubts(cells), *_technology_doubts(cells))
    return [doubt for doubt in doubts if doubt.places]


def _checks() -> Iterator[tuple[str, Callable[[CellData], bool], str]]:
    yield (
        "erp_dbw",
        _is_too_strong,
        _("This gives an e.r.p. too high for a real cell. Is the power in dBm or W, not dBW?"),
    )
    yield (
        "erp_dbw",
        _is_too_weak,
        _(
            "This gives an e.r.p. too low for such an antenna, and so too low a field. "
            "Is the power in dBW, not dBm, or is it that of one reference signal?"
        ),
    )
    yield (
        "bandwidth_mhz",
        _is_in_resource_blocks,
        _(
            "This bandwidth is too wide for one carrier, and raises the limits. It may be in "
            "resource blocks: for LTE, 25, 50, 75 and 100 are 5, 10, 15 and 20 MHz."
        ),
    )
    yield (
        "bandwidth_mhz",
        lambda cell: _has_odd_bandwidth(cell) and not _is_in_resource_blocks(cell),
        _("No carrier of this technology has such a bandwidth. Is it in MHz?"),
    )
    yield (
        "frequency_mhz",
        lambda cell: (
            cell.technology in _LIKELY_BANDWIDTHS_MHZ
            and cell.frequency_mhz is not None
            and not is_mobile_frequency(cell.frequency_mhz)
        ),
        _(
            "This frequency lies in no mobile band. Is it a channel number, "
            "the name of a band, or not in MHz?"
        ),
    )
    yield (
        "beamwidth_deg",
        lambda cell: (cell.beamwidth_deg or 0) >= 350 and bool(cell.azimuth_deg),
        _(
            "A beamwidth of 360° makes the antenna omnidirectional, so its azimuth counts for "
            "nothing. Beside a sector's azimuth it is probably a filler."
        ),
    )
    yield (
        "beamwidth_deg",
        lambda cell: (cell.beamwidth_deg or 360) < 20 < (cell.vertical_beamwidth_deg or 0),
        _("The horizontal and vertical beamwidths seem to be swapped."),
    )
    yield (
        "antenna_height_m",
        lambda cell: (cell.antenna_height_m or 0) > _HIGHEST_LIKELY_M,
        _("Few masts are this high. Is the height above sea level, or not in metres?"),
    )


def _is_too_strong(cell: CellData) -> bool:
    is_passive = (cell.frequency_mhz or 0) < _BEAMFORMING_FROM_MHZ
    most = _MOST_LIKELY_PASSIVE_ERP_DBW if is_passive else MOST_LIKELY_ERP_DBW
    return (cell.erp_dbw or 0) > most


def _is_too_weak(cell: CellData) -> bool:
    """Under some 0.2 W into a mast's panel antenna."""
    gain = cell.gain_dbi or 0
    return cell.erp_dbw is not None and gain >= _HIGH_GAIN_DBI and cell.erp_dbw < gain - 10


def _is_in_resource_blocks(cell: CellData) -> bool:
    if cell.technology == "LTE":
        return cell.bandwidth_mhz in (6, 25, 50, 75, 100)
    return cell.technology == "NR" and cell.bandwidth_mhz in _NR_BLOCKS


def _has_odd_bandwidth(cell: CellData) -> bool:
    least, most = _LIKELY_BANDWIDTHS_MHZ.get(cell.technology, (0, math.inf))
    if cell.technology == "NR" and (cell.frequency_mhz or 0) < _BEAMFORMING_FROM_MHZ:
        most = 50
    return cell.bandwidth_mhz is not None and not least <= cell.bandwidth_mhz <= most


def _tilt_doubts(cells: Sequence[CellData]) -> Iterator[Doubt]:
    for column, steepest in _STEEPEST_LIKELY_DEG.items():
        tilts = {at: tilt for at, cell in enumerate(cells) if (tilt := getattr(cell, column))}
        cause = _(
            "So steep a tilt turns the beam from the horizon, and the field comes out far too "
            "low. Is it in tenths of a degree?"
        )
        yield Doubt(column, cause, [at for at, tilt in tilts.items() if abs(tilt) > steepest])
        # One antenna is often tipped back against its electrical tilt; a whole list is not.
        is_habit = len(tilts) > 2 and sum(tilt < 0 for tilt in tilts.values()) > len(tilts) / 2
        cause = _(
            "A negative tilt was read as upward. If the list writes downtilt as negative, "
            "change the signs."
        )
        upward = (at for at, tilt in tilts.items() if tilt < 0)
        yield Doubt(column, cause, [at for at in upward if is_habit or _points_up(cells[at])])


def _points_up(cell: CellData) -> bool:
    return (cell.downtilt_deg or 0) + (cell.mechanical_downtilt_deg or 0) < 0


def _azimuth_doubts(cells: Sequence[CellData]) -> Iterator[Doubt]:
    azimuths = {at: cell.azimuth_deg for at, cell in enumerate(cells) if cell.azimuth_deg}
    if len(set(azimuths.values())) > 1 and max(azimuths.values()) <= 2 * math.pi:
        cause = _("Every azimuth is within 7° of north. Are they in radians?")
        yield Doubt("azimuth_deg", cause, list(azimuths))
    northward: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for at, cell in enumerate(cells):
        if cell.azimuth_deg == 0 and (cell.beamwidth_deg or 360) < 180:
            place = cell.latitude, cell.longitude, cell.operator
            northward[*place, cell.technology, cell.frequency_mhz].append(at)
    cause = _("Several sectors of one site and carrier have the azimuth 0. Is it a filler?")
    alike = (at for places in northward.values() if len(places) > 1 for at in places)
    yield Doubt("azimuth_deg", cause, sorted(alike))


def _technology_doubts(cells: Sequence[CellData]) -> Iterator[Doubt]:
    unknown: dict[str, list[int]] = defaultdict(list)
    for at, cell in enumerate(cells):
        if cell.technology and cell.technology not in _LIKELY_BANDWIDTHS_MHZ:
            unknown[cell.technology].append(at)
    cause = _("The technology %(name)s was not taken for GSM, UMTS, LTE or NR. Is that right?")
    for name, places in unknown.items():
        yield Doubt("technology", cause % {"name": name}, places)
