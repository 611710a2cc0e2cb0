"""Rights of use: who holds which frequencies on which days."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from coordination.rules.bands import EDGE_TOLERANCE_MHZ, Band


@dataclass(frozen=True, slots=True)
class Holding:
    """A paired block, seen from the base station, and the days on which it is held."""

    transmit: Band
    receive: Band
    exclusive: bool
    first_day: date
    last_day: date = date.max

    def runs_on(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day

    def clashes_with(self, other: "Holding") -> bool:
        """Two exclusive rights of one country never share a frequency, in either half."""
        return (
            self.exclusive
            and other.exclusive
            and max(self.first_day, other.first_day) <= min(self.last_day, other.last_day)
            and any(
                ours.overlaps(theirs)
                for ours in (self.transmit, self.receive)
                for theirs in (other.transmit, other.receive)
            )
        )


def joined(bands: Iterable[Band]) -> list[Band]:
    """In rising order, with those that touch or overlap made one."""
    runs: list[Band] = []
    for band in sorted(bands):
        if runs and band.low_mhz <= runs[-1].high_mhz + EDGE_TOLERANCE_MHZ:
            runs[-1] = Band(runs[-1].low_mhz, max(runs[-1].high_mhz, band.high_mhz))
        else:
            runs.append(band)
    return runs


def covered(block: Band, bands: Iterable[Band]) -> bool:
    """A block may straddle ranges that adjoin."""
    return any(run.contains(block) for run in joined(bands))


def held_on(holdings: Iterable[Holding], day: date) -> list[Band]:
    """The transmit ranges. Each stands for its pair, whose halves are equally wide."""
    return joined(each.transmit for each in holdings if each.runs_on(day))
