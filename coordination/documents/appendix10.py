"""Appendix 10's items a to x, as the PDF, the e-mail and the page show them."""

from collections.abc import Sequence
from datetime import UTC
from typing import NamedTuple

from coordination.models.complaints import Complaint
from coordination.rules.interference import report_items
from coordination.rules.measurements import Basis, Sample

MOST_PLACES_NAMED = 4


class Item(NamedTuple):
    letter: str
    label: str
    text: str


def filled_in(
    complaint: Complaint, samples: Sequence[Sample], basis: Basis
) -> dict[str, list[Item]]:
    """What was measured comes first in an item, then whatever staff wrote for it."""
    known = _known(complaint, samples, basis)

    def text_of(letter: str) -> str:
        parts = (complaint.items.get(letter), known.get(letter))
        return "\n".join(filter(None, parts if letter == "a" else reversed(parts)))

    return {
        station: [Item(letter, label, text_of(letter)) for letter, label in items.items()]
        for station, items in report_items().items()
    }


def _known(complaint: Complaint, samples: Sequence[Sample], basis: Basis) -> dict[str, str]:
    when = _period(samples)
    code = "code group" if complaint.technology == "UMTS" else "PCI"
    signal = [complaint.technology, "" if complaint.code is None else f"{code} {complaint.code}"]
    known = {
        "a": ", ".join(filter(None, signal)),
        "b": f"{complaint.frequency_mhz:.10g} MHz{when}",
        "d": f"{complaint.bandwidth_mhz:.10g} MHz",
    }
    if samples:
        known["e"] = (
            f"{basis.median_dbuv_m:.2f} dB(µV/m){when}; the median of the readings "
            f"at {basis.rule.height_m:g} m above ground"
        )
        known["i"] = _places(samples)
    return known


def _period(samples: Sequence[Sample]) -> str:
    moments = sorted(each.measured_at.astimezone(UTC) for each in samples if each.measured_at)
    ends = dict.fromkeys(f"{each:%Y-%m-%d %H:%M}" for each in moments[:1] + moments[-1:])
    return f", {' to '.join(ends)} UTC" if ends else ""


def _places(samples: Sequence[Sample]) -> str:
    places = list(dict.fromkeys(f"{each.latitude:.5f}, {each.longitude:.5f}" for each in samples))
    named = "; ".join(places[:MOST_PLACES_NAMED])
    others = len(places) - MOST_PLACES_NAMED
    return f"{named}{f'; and {others} more' if others > 0 else ''} (WGS84)"
