"""A report of harmful interference: Appendix 10 and Article 15 of the Radio Regulations (§3.5)."""

from enum import StrEnum

from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.rules.text import gettext as _


class Stage(StrEnum):
    DRAFT = "draft"
    WAITING = "waiting"
    REPORTED = "reported"
    ACKNOWLEDGED = "acknowledged"
    INVESTIGATED = "investigated"
    REMEDIED = "remedied"
    REFERRED = "referred"
    CLOSED = "closed"

    @property
    def label(self) -> str:
        return {
            Stage.DRAFT: _("Draft"),
            Stage.WAITING: _("Report not sent yet"),
            Stage.REPORTED: _("Reported"),
            Stage.ACKNOWLEDGED: _("Acknowledged"),
            Stage.INVESTIGATED: _("Under investigation"),
            Stage.REMEDIED: _("Remedy applied"),
            Stage.REFERRED: _("With the Bureau"),
            Stage.CLOSED: _("Closed"),
        }[self]


def is_receive_side(frequency_mhz: float, terms: Arrangement) -> bool:
    """§1.2: in this half of the pair, mobile stations transmit and base stations listen."""
    receive = terms.receive_band_mhz
    return receive is not None and receive.contains(Band.around(frequency_mhz, 0))


def transmit_block(frequency_mhz: float, bandwidth_mhz: float, terms: Arrangement) -> Band | None:
    """Where the cells behind an emission transmit; None if it lies in neither half of the pair."""
    block = Band.around(frequency_mhz, bandwidth_mhz)
    if terms.transmit_band_mhz.contains(Band.around(frequency_mhz, 0)):
        return block
    return (
        block.shifted(terms.duplex_spacing_mhz) if is_receive_side(frequency_mhz, terms) else None
    )


def report_items() -> dict[str, dict[str, str]]:
    """Appendix 10's letters in order, under the station that they describe."""
    return {
        _("The station causing the interference"): {
            "a": _("Name, call sign or other identification"),
            "b": _("Frequency measured, with date and time"),
            "c": _("Class of emission"),
            "d": _("Bandwidth, measured or estimated"),
            "e": _("Field strength, with date and time"),
            "f": _("Polarisation observed"),
            "g": _("Class of station and nature of service"),
            "h": _("Location or bearing"),
            "i": _("Location of the measuring facility"),
        },
        _("The transmitting station interfered with"): {
            "j": _("Name, call sign or other identification"),
            "k": _("Frequency assigned"),
            "l": _("Frequency measured, with date and time"),
            "m": _("Class of emission"),
            "n": _("Bandwidth"),
            "o": _("Location"),
            "p": _("Location of the measuring facility"),
        },
        _("The receiving station suffering the interference"): {
            "q": _("Name of the station"),
            "r": _("Location"),
            "s": _("Dates and times of the interference"),
            "t": _("Bearings or other particulars"),
            "u": _("Nature of the interference"),
            "v": _("Field strength of the wanted emission, with date and time"),
            "w": _("Polarisation"),
            "x": _("Action requested"),
        },
    }
