"""The inputs of a prediction besides the cell: border, terrain, antenna patterns and clutter."""

from collections.abc import Mapping
from dataclasses import dataclass

from coordination.radio.antenna import AntennaPattern
from coordination.radio.geography import Geography
from coordination.radio.p1546.inputs import CLUTTER_HEIGHTS_M, Conditions
from coordination.radio.terrain import Terrain
from coordination.rules.arrangement import Reception
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal
from coordination.rules.text import gettext as _

ENVIRONMENTS = tuple(CLUTTER_HEIGHTS_M)


@dataclass(frozen=True, slots=True)
class Surroundings:
    """The defaults protect the neighbour most. A receiver in the sea is always taken as at sea."""

    environment: str = "rural"
    receiver_clutter_m: float | None = None
    transmitter_clutter_m: float | None = None

    def __post_init__(self) -> None:
        if self.environment not in ENVIRONMENTS:
            raise Refusal(
                _("The receiver's surroundings must be one of: %(choices)s.")
                % {"choices": ", ".join(ENVIRONMENTS)},
                field="environment",
            )


@dataclass(frozen=True, slots=True)
class Setting:
    geography: Geography
    terrain: Terrain | None
    patterns: Mapping[str, AntennaPattern]
    surroundings: Surroundings

    def pattern_of(self, cell: CellData) -> AntennaPattern | None:
        """None if the cell names none, or one that the library lacks."""
        return self.patterns.get(cell.antenna_pattern) if cell.antenna_pattern else None

    def conditions(self, reception: Reception) -> Conditions:
        return Conditions(
            time_percent=reception.time_percent,
            receiver_height_m=reception.height_m,
            location_percent=reception.location_percent,
            environment=self.surroundings.environment,
            receiver_clutter_m=self.surroundings.receiver_clutter_m,
            transmitter_clutter_m=self.surroundings.transmitter_clutter_m,
        )
