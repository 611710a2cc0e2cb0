"""A range of frequencies in MHz."""

from typing import NamedTuple

# Half a hertz: a block whose edge is the band's edge must not fall outside by float error.
EDGE_TOLERANCE_MHZ = 5e-7


class Band(NamedTuple):
    """A range of frequencies: an arrangement's band, a right of use, or one cell's block."""

    low_mhz: float
    high_mhz: float

    @classmethod
    def around(cls, centre_mhz: float, width_mhz: float) -> "Band":
        return cls(centre_mhz - width_mhz / 2, centre_mhz + width_mhz / 2)

    def contains(self, other: "Band") -> bool:
        return (
            other.low_mhz >= self.low_mhz - EDGE_TOLERANCE_MHZ
            and other.high_mhz <= self.high_mhz + EDGE_TOLERANCE_MHZ
        )

    def overlaps(self, other: "Band") -> bool:
        """Ranges that only touch do not overlap."""
        shared_mhz = min(self.high_mhz, other.high_mhz) - max(self.low_mhz, other.low_mhz)
        return shared_mhz > EDGE_TOLERANCE_MHZ

    def shifted(self, by_mhz: float) -> "Band":
        return Band(self.low_mhz + by_mhz, self.high_mhz + by_mhz)

    def __str__(self) -> str:
        return f"{self.low_mhz:.10g}–{self.high_mhz:.10g} MHz"
