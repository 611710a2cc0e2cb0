"""Channel numbers and band names, which planning tools give in place of a frequency."""

import re
from typing import NamedTuple

from anyascii import anyascii

from coordination.formats.values import Value, parse_text, parse_whole_number, unreadable
from coordination.rules.mobile_bands import MOBILE_BANDS, MobileBand
from coordination.rules.text import gettext as _


class Channels(NamedTuple):
    first: int
    last: int
    first_mhz: float
    step_mhz: float


NUMBERING_OF = {"LTE": "EARFCN", "UMTS": "UARFCN", "NR": "NR-ARFCN", "GSM": "GSM-ARFCN"}

# From 3GPP TS 36.101, 25.101, 38.104 and 45.005. Only Europe's bands: 2125 MHz typed under EARFCN
# must not pass for a channel of an American one. Band 1's uplink is listed so that it is reported
# as the receive side (§1.2).
CHANNELS = {
    "EARFCN": (
        Channels(0, 599, 2110, 0.1),  # Band 1
        Channels(1200, 1949, 1805, 0.1),  # 3
        Channels(2750, 3449, 2620, 0.1),  # 7
        Channels(3450, 3799, 925, 0.1),  # 8
        Channels(6150, 6449, 791, 0.1),  # 20
        Channels(6600, 7399, 3510, 0.1),  # 22
        Channels(9210, 9659, 758, 0.1),  # 28
        Channels(9870, 9919, 462.5, 0.1),  # 31
        Channels(9920, 10359, 1452, 0.1),  # 32
        Channels(18000, 18599, 1920, 0.1),  # 1, uplink
        Channels(36000, 36199, 1900, 0.1),  # 33
        Channels(36200, 36349, 2010, 0.1),  # 34
        Channels(37750, 38249, 2570, 0.1),  # 38
        Channels(38650, 39649, 2300, 0.1),  # 40
        Channels(39650, 41589, 2496, 0.1),  # 41
        Channels(41590, 45589, 3400, 0.1),  # 42 and 43
        Channels(46790, 54539, 5150, 0.1),  # 46
        Channels(65536, 66435, 2110, 0.1),  # 65
        Channels(67336, 67535, 738, 0.1),  # 67
        Channels(67536, 67835, 753, 0.1),  # 68
        Channels(67836, 68335, 2570, 0.1),  # 69
        Channels(68936, 68985, 461, 0.1),  # 72
        Channels(70546, 70595, 420, 0.1),  # 87
        Channels(70596, 70645, 422, 0.1),  # 88
    ),
    "UARFCN": (
        Channels(1162, 1513, 1807.4, 0.2),  # III
        Channels(2237, 2563, 2622.4, 0.2),  # VII
        Channels(2937, 3088, 927.4, 0.2),  # VIII
        Channels(4512, 4638, 793.4, 0.2),  # XX
        Channels(9612, 9888, 1922.4, 0.2),  # I, uplink
        Channels(10562, 10838, 2112.4, 0.2),  # I
    ),
    "NR-ARFCN": (
        Channels(80000, 599999, 400, 0.005),
        Channels(600000, 2016666, 3000, 0.015),
        Channels(2016667, 3279165, 24250.08, 0.06),
    ),
    "GSM-ARFCN": (
        Channels(0, 124, 935, 0.2),
        Channels(512, 885, 1805.2, 0.2),
        Channels(940, 1023, 918.2, 0.2),
    ),
}

_BANDS_BY_NAME = {mhz: band for band in MOBILE_BANDS for mhz in band.names_mhz}
_BANDS_BY_NUMBER = {number: band for band in MOBILE_BANDS for number in band.numbers}
_FIGURE = re.compile(r"(b|n|band|[a-z]*)[ _-]?(\d{1,5}(?:[.,]\d)?) ?(ghz)?")
_GENERATION = re.compile(r"\b[2-5]g\b")


def frequency_of(number: int, numbering: str) -> float | None:
    """The centre frequency in MHz, or None where the numbering has no such channel."""
    for band in CHANNELS[numbering]:
        if band.first <= number <= band.last:
            return round(band.first_mhz + (number - band.first) * band.step_mhz, 3)
    return None


def parse_channel(value: Value, numbering: str) -> float:
    """The centre frequency in MHz of a channel number."""
    number = parse_whole_number(value)
    if frequency_mhz := frequency_of(number, numbering):
        return frequency_mhz
    cause = _("%(value)s is not a known %(numbering)s. Give the frequency in MHz.")
    raise unreadable(cause, number, numbering=numbering)


def band_named(value: Value) -> MobileBand | None:
    """Such as 2100, L21, B1, n78 or 3.5 GHz. None for a name that is unknown or unclear."""
    found = _FIGURE.search(_GENERATION.sub("", anyascii(parse_text(value)[:60]).lower()))
    if not found:
        return None
    prefix, figure = found[1], float(found[2].replace(",", "."))
    if found[3] or not figure.is_integer():
        return _BANDS_BY_NAME.get(round(figure * 1000))
    if prefix in ("l", "u", "g"):
        figure *= 100 if figure < 100 else 1
    return _BANDS_BY_NAME.get(int(figure)) or _BANDS_BY_NUMBER.get(int(figure))
