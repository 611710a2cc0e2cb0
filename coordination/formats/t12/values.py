"""How T12 notices spell positions, bandwidths, references and text."""

import hashlib
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from anyascii import anyascii

from coordination.formats.values import Value, unreadable
from coordination.rules.text import gettext as _

ONE_SECOND_DEG = 1 / 3600 + 1e-9
REFERENCE_LENGTH = 20
SITE_NAME_LENGTH = 30

# A remark whose name ends so holds text that the notice could not carry, percent-encoded.
EXACT = "_utf8"

# The decimals to which a notice's keys give each item.
DECIMALS = {
    "frequency_mhz": 6,
    "erp_dbw": 1,
    "gain_dbi": 1,
    "azimuth_deg": 1,
    "beamwidth_deg": 1,
    "downtilt_deg": 1,
    "antenna_height_m": 0,
    "coverage_radius_km": 3,
}

_BANDWIDTH_CODE = re.compile(r"(\d{0,3})([HKMG])(\d{0,3})")
_MHZ_IN = {"H": 1e-6, "K": 1e-3, "M": 1, "G": 1e3}
# Latin-1's symbols are left out too: without them a file can never be mistaken for UTF-8.
_NOT_CARRIED = re.compile(r"[^ -~À-ÿ]")
_NO_TAGS = str.maketrans("<>", "()")


def rounded(column: str, value: float | None) -> float | None:
    """As the item's key gives it. North is 0°, never 360°."""
    if value is None:
        return None
    step = Decimal(1).scaleb(-DECIMALS[column])
    figure = float(Decimal(repr(round(value, 9))).quantize(step, ROUND_HALF_UP))
    return figure % 360 if column == "azimuth_deg" else figure


def format_angle(degrees: float, degree_digits: int) -> str:
    """±DDMMSS or ±DDDMMSS, to the nearest second."""
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    whole, minutes = divmod(minutes, 60)
    return f"{'-' if degrees < 0 else '+'}{whole:0{degree_digits}}{minutes:02}{seconds:02}"


def format_bandwidth(mhz: float) -> str:
    """Three figures, with the unit's letter for the decimal point: 200K, 1M40, 10M0."""
    mantissa, _e, exponent = f"{max(mhz * 1e6, 1):.2e}".partition("e")
    digits = mantissa.replace(".", "")
    unit, point = divmod(int(exponent), 3)
    return digits[: point + 1] + "HKMG"[unit] + digits[point + 1 :]


def parse_bandwidth(value: Value) -> float:
    found = _BANDWIDTH_CODE.fullmatch(str(value).upper())
    if not found or not (found[1] or found[3]):
        raise unreadable(_("%(value)s is not a bandwidth code, such as 5M00 or 10M0."), value)
    return round(float(f"0{found[1]}.{found[3]}0") * _MHZ_IN[found[2]], 9)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """One line of ISO-8859-1 in which no program could see a tag."""
    carried = _NOT_CARRIED.sub(lambda found: anyascii(found[0]), " ".join(text.split()))
    return " ".join(_NOT_CARRIED.sub("", carried).translate(_NO_TAGS).split())


def short_site_name(name: str) -> str:
    return plain(name)[:SITE_NAME_LENGTH].rstrip()


def references_of(cell_id: str, operator: str) -> tuple[str, str]:
    """A cell's usual t_adm_ref_id, and the one for a file in which two operators share the ID."""
    fits = len(cell_id) <= REFERENCE_LENGTH and plain(cell_id) == cell_id
    return cell_id if fits else _shortened(cell_id, ""), _shortened(cell_id, operator)


def _shortened(cell_id: str, salt: str) -> str:
    digest = hashlib.sha256(f"{salt}\n{cell_id}".encode(errors="replace")).hexdigest()[:8].upper()
    return f"{plain(cell_id)[: REFERENCE_LENGTH - len(digest) - 1]}-{digest}"
