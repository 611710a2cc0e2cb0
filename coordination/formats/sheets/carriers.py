"""Works out a row's technology, frequency and bandwidth from its channel, band and emission."""

from typing import NamedTuple

from coordination.formats.channels import NUMBERING_OF, band_named, frequency_of, parse_channel
from coordination.formats.emissions import Emission
from coordination.formats.terms import parse_technology
from coordination.formats.values import (
    Unreadable,
    Value,
    is_blank,
    parse_whole_number,
)
from coordination.rules.cell_checks import LTE_PCIS
from coordination.rules.text import gettext as _

GSM_BANDWIDTH_MHZ = 0.2
WIDEST_LTE_MHZ = 20

# The technology that each channel column is named for. "channel" is named for none.
CHANNEL_COLUMNS = {
    **{name.lower().replace("-", "_"): technology for technology, name in NUMBERING_OF.items()},
    "channel": "",
}


class Clues(NamedTuple):
    """What a row says of its carrier. `channels` pairs each column's technology with its value."""

    channels: tuple[tuple[str, Value], ...]
    band: str | None
    emission: Emission | None
    bandwidth_mhz: float | None
    pci: int | None
    code_group: int | None


def technology_from(clues: Clues) -> str | None:
    """The one technology that fits all the clues, or None."""
    if clues.band and (named := parse_technology(clues.band)) in NUMBERING_OF:
        return named
    channels = [(named_for, value) for named_for, value in clues.channels if not is_blank(value)]
    if not channels and not (clues.emission and clues.emission.is_digital):
        return None
    fitting = {each for each in NUMBERING_OF if _may_be(each, clues)}
    for named_for, value in channels:
        numbered = {each for each in NUMBERING_OF if _has_channel(each, value, clues.band)}
        fitting &= {named_for} if named_for in numbered & fitting else numbered
    if len(fitting) == 1:
        return fitting.pop()
    if not channels:
        # NR has PCIs too. LTE is the safer reading: an arrangement may not name NR.
        return "LTE" if fitting == {"LTE", "NR"} and clues.pci is not None else None
    # A number or code that is wrong for the column's own technology is then reported as such.
    headed = {each for each, _value in channels}
    return (headed.pop() or None) if len(headed) == 1 else None


def frequency_from(value: Value, technology: str | None, named_for: str) -> float:
    """A whole network's channels often share a column that is named for one technology."""
    numberings = [NUMBERING_OF[each] for each in (technology, named_for) if each in NUMBERING_OF]
    if not numberings:
        raise Unreadable(
            _("This can be read only for a cell whose technology is GSM, UMTS, LTE or NR.")
        )
    if technology == "GSM":
        return parse_channel(value, numberings[0])
    number = parse_whole_number(value)
    return frequency_of(number, numberings[0]) or parse_channel(value, numberings[-1])


def _may_be(technology: str, clues: Clues) -> bool:
    width = clues.bandwidth_mhz or (clues.emission and clues.emission.bandwidth_mhz) or None
    has_pci, has_code_group = clues.pci is not None, clues.code_group is not None
    is_narrow = width is not None and width < 0.3
    if technology == "GSM":
        return not (has_pci or has_code_group) and (width is None or is_narrow)
    if is_narrow:
        return False
    if technology == "UMTS":
        return (has_code_group or not has_pci) and (width is None or 3.8 <= width <= 5)
    if has_code_group and not has_pci:
        return False
    return technology == "NR" or (
        (clues.pci or 0) <= LTE_PCIS.most and (width or 0) <= WIDEST_LTE_MHZ
    )


def _has_channel(technology: str, value: Value, band_name: str | None) -> bool:
    try:
        frequency_mhz = frequency_of(parse_whole_number(value), NUMBERING_OF[technology])
    except Unreadable:
        return False
    band = band_named(band_name) if band_name else None
    return frequency_mhz is not None and (band is None or band.holds(frequency_mhz))
