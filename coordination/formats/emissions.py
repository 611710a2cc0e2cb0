"""Emission designators, such as 10M0G7W (Radio Regulations, Appendix 1)."""

import re
from typing import NamedTuple

from coordination.formats.t12.values import parse_bandwidth
from coordination.formats.values import Value, parse_text, unreadable
from coordination.rules.text import gettext as _

_DESIGNATOR = re.compile(
    r"(\d{3}[HKMG]|\d{2}[HKMG]\d|\d[HKMG]\d{1,2}) ?-?([A-Z][0-9X][A-Z])(?:[A-Z-]{1,2})?"
)


class Emission(NamedTuple):
    bandwidth_mhz: float
    kind: str

    @property
    def is_digital(self) -> bool:
        """By the second symbol, the nature of the modulating signal. X is "other"."""
        return self.kind[1] in "1279X"


def emission_in(value: Value) -> Emission | None:
    found = _DESIGNATOR.fullmatch(value.upper()) if isinstance(value, str) else None
    return Emission(parse_bandwidth(found[1]), found[2]) if found else None


def parse_emission(value: Value) -> Emission | None:
    """None for a class with no bandwidth, such as G7W, which tells nothing that we need."""
    text = parse_text(value)
    if (emission := emission_in(text)) or re.fullmatch(r"[A-Z][0-9X][A-Z][A-Z-]{0,2}", text):
        return emission
    raise unreadable(_("%(value)s is not an emission designator, such as 10M0G7W."), value)
