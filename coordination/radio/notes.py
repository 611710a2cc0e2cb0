"""What a prediction assumed, and what its reader should doubt. Part of the record, so English."""

from collections.abc import Iterator

from coordination.radio.antenna import AntennaPattern
from coordination.radio.p1546 import EDITION
from coordination.radio.p1546.inputs import CLUTTER_HEIGHTS_M
from coordination.radio.setting import Setting, Surroundings
from coordination.rules.arrangement import Reception
from coordination.rules.cells import CellData

BEAM_OFFSET_TOLERANCE_DEG = 10
TILT_TOLERANCE_DEG = 1


def method_of(reception: Reception) -> str:
    return (
        f"{EDITION}, {reception.time_percent:g} % of time, "
        f"{reception.location_percent:g} % of locations, receiver at {reception.height_m:g} m"
    )


def assumptions_for(cell: CellData, setting: Setting) -> tuple[str, ...]:
    return (
        *_about_ground(cell, setting),
        *_about_surroundings(setting.surroundings),
        *_about_antenna(cell, has_pattern=setting.pattern_of(cell) is not None),
    )


def pattern_warnings(cell: CellData, pattern: AntennaPattern) -> Iterator[str]:
    direction = pattern.beam_direction_deg
    if direction is not None and abs(direction) > BEAM_OFFSET_TOLERANCE_DEG:
        yield (
            f"The beam of pattern {pattern.name} points {direction:+.0f}° from the file's 0°, "
            "and it is the file's 0° that was turned to the azimuth."
        )
    declared = cell.downtilt_deg
    if declared is not None and abs(declared - pattern.tilt_deg) > TILT_TOLERANCE_DEG:
        yield (
            f"Pattern {pattern.name} is tilted by {pattern.tilt_deg:g}°, but the cell declares "
            f"{declared:g}°. The pattern's tilt was used."
        )


def gap_warning(line_name: str, *, at_worst_point: bool) -> str:
    which = "the path to the worst point" if at_worst_point else "some paths to other points"
    return (
        f"The terrain data have a void or a missing tile on {which} of the {line_name}. "
        "Such paths were computed without terrain."
    )


def _about_ground(cell: CellData, setting: Setting) -> Iterator[str]:
    if setting.terrain is not None:
        yield "Effective height and clearance angles come from each path's terrain profile."
    else:
        yield "No terrain data were used."
        if cell.effective_height_m is None:
            yield "No effective height is declared, so the height above ground stands for it."
    if cell.antenna_height_m is None:
        yield "No height above ground is declared, so the effective height stands for it."


def _about_surroundings(surroundings: Surroundings) -> Iterator[str]:
    if surroundings.environment == "rural":
        yield "Receivers on land are in rural surroundings; the sea is cold sea."
    else:
        clutter_m = surroundings.receiver_clutter_m
        if clutter_m is None:
            clutter_m = CLUTTER_HEIGHTS_M[surroundings.environment]
        yield (
            f"By the office's setting, receivers on land are in {surroundings.environment} "
            f"surroundings with clutter {clutter_m:g} m high; the sea is cold sea."
        )
    if surroundings.transmitter_clutter_m is None:
        yield "No clutter stands at the transmitter."
    else:
        height_m = surroundings.transmitter_clutter_m
        yield f"By the office's setting, clutter {height_m:g} m high stands at the transmitter."


def _about_antenna(cell: CellData, *, has_pattern: bool) -> Iterator[str]:
    if has_pattern:
        yield f"Antenna loss comes from pattern {cell.antenna_pattern}."
    if cell.azimuth_deg is None:
        yield "No azimuth is declared, so the antenna radiates equally in all directions."
        if cell.mechanical_downtilt_deg:
            yield "Without an azimuth, the mechanical downtilt earns no attenuation."
    elif not (cell.beamwidth_deg or has_pattern):
        yield "No beamwidth is declared, so the antenna radiates equally in all directions."
    if has_pattern:
        return
    if not cell.vertical_beamwidth_deg:
        yield "No vertical beamwidth is declared, so downtilt earns no attenuation."
    elif cell.downtilt_deg is None and cell.mechanical_downtilt_deg is None:
        yield "No downtilt is declared, so the beam is level."
