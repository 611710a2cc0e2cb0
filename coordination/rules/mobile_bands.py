"""The bands in which mobile networks work in Europe, by the figures that people call them."""

from typing import NamedTuple

from coordination.rules.bands import Band


class MobileBand(NamedTuple):
    """`numbers` are 3GPP's. `span` holds the downlink, and the uplink that is paired with it."""

    # The usual one first.
    names_mhz: tuple[int, ...]
    numbers: tuple[int, ...]
    span: Band

    def holds(self, frequency_mhz: float) -> bool:
        return self.span.low_mhz <= frequency_mhz <= self.span.high_mhz


MOBILE_BANDS = (
    MobileBand((450, 400, 410, 420), (31, 72, 87, 88), Band(410, 470)),
    MobileBand((700,), (28, 67, 68), Band(698, 803)),
    MobileBand((800,), (20,), Band(791, 862)),
    MobileBand((900,), (8, 100), Band(873, 960)),
    MobileBand((1500, 1400), (32, 75, 76), Band(1427, 1518)),
    MobileBand((1800,), (3,), Band(1710, 1880)),
    MobileBand((1900, 2000), (33, 34, 101), Band(1900, 2025)),
    MobileBand((2100,), (1, 65), Band(2110, 2200)),
    MobileBand((2300,), (40,), Band(2300, 2400)),
    MobileBand((2600, 2500), (7, 38, 41, 69), Band(2496, 2690)),
    MobileBand((3600, 3400, 3500, 3700, 3800), (22, 42, 43, 77, 78), Band(3300, 4200)),
    MobileBand((5000,), (46,), Band(5150, 5925)),
    MobileBand((26000, 28000), (257, 258), Band(24250, 29500)),
)


def is_mobile_frequency(frequency_mhz: float) -> bool:
    return any(band.holds(frequency_mhz) for band in MOBILE_BANDS)
