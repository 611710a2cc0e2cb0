"""The invented templates in examples/, to use as they are or with changes."""

from functools import cache

from coordination.formats.arrangement_file import arrangement_from, read_arrangement
from tests.shared import EXAMPLES


def template_path(kind):
    return EXAMPLES / f"arrangement-{kind}-invented.toml"


@cache
def _template(kind):
    return read_arrangement(template_path(kind).read_bytes(), kind)


def template(kind, /, **changes):
    """`kind` is "fdd", "tdd" or "gsm"."""
    return arrangement_from(_template(kind).model_dump() | changes)


def rule(limits, **when):
    """`limits` holds dB(µV/m) by km."""
    return {"limits": [{"km": km, "dbuv_m": db} for km, db in limits.items()], "when": when}


# Changes that make any sample cell one of a template's band.
IN_FDD = {"technology": "LTE", "frequency_mhz": 806, "bandwidth_mhz": 5, "pci": 0}
IN_TDD = {"technology": "NR", "frequency_mhz": 3550, "bandwidth_mhz": 5, "pci": 0}
IN_GSM = {"technology": "GSM", "frequency_mhz": 940, "bandwidth_mhz": 0.2, "pci": None}
