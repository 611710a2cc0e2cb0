"""Rights of use: who holds which frequencies on which days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import EDGE_TOLERANCE_MHZ, Band
from coordination.rules.faults import Refusal
from coordination.rules.text import gettext as _

SPECTRUM = Band(30, 100_000)
YEARS = range(1980, 2201)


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


def remainder(band: Band, part: Band) -> list[Band]:
    """What is left of `band` on either side of `part`."""
    sides = (Band(band.low_mhz, part.low_mhz), Band(part.high_mhz, band.high_mhz))
    return [side for side in sides if side.overlaps(band)]


def check_range(band: Band, field: str) -> None:
    if not (SPECTRUM.contains(band) and band.overlaps(SPECTRUM)):
        message = _("A range runs from the lower frequency to the higher, within %(spectrum)s.")
        raise Refusal(message % {"spectrum": SPECTRUM}, field=field)


def check_year(day: date | None, field: str) -> None:
    if day and day.year not in YEARS:
        raise Refusal(_("Check the year of %(date)s.") % {"date": day}, field=field)


def check_term(first_day: date, last_day: date | None) -> None:
    check_year(first_day, "first_day")
    check_year(last_day, "last_day")
    if last_day and last_day < first_day:
        raise Refusal(_("The last day lies before the first."), field="last_day")


def check_transmit_side(band: Band, arrangement: Arrangement, field: str) -> None:
    """§1.2: licences often name the lower half first, so this slip is a likely one."""
    receive = arrangement.receive_band_mhz
    if receive and receive.overlaps(band) and arrangement.duplex_spacing_mhz:
        message = _(
            "%(given)s is the base station's receive side. Give its transmit side, %(transmit)s."
        )
        transmit = band.shifted(arrangement.duplex_spacing_mhz)
        raise Refusal(message % {"given": band, "transmit": transmit}, field=field)


def receive_half(transmit: Band, given: Band | None, arrangements: Sequence[Arrangement]) -> Band:
    """The other half of the pair: as an arrangement pairs the band, else as given."""
    check_range(transmit, "transmit")
    for each in arrangements:
        if each.transmit_band_mhz.overlaps(transmit):
            paired = transmit.shifted(-each.duplex_spacing_mhz)
            if given and not (given.contains(paired) and paired.contains(given)):
                message = _("%(transmit)s is paired with %(paired)s.")
                raise Refusal(message % {"transmit": transmit, "paired": paired}, field="receive")
            return paired
    for each in arrangements:
        check_transmit_side(transmit, each, "transmit")
    if given is None:
        message = _("No arrangement on file pairs %(transmit)s, so give the receive side too.")
        raise Refusal(message % {"transmit": transmit}, field="receive")
    check_range(given, "receive")
    spacings = (transmit.low_mhz - given.low_mhz, transmit.high_mhz - given.high_mhz)
    if max(spacings) - min(spacings) > EDGE_TOLERANCE_MHZ:
        raise Refusal(_("The two halves of a pair are equally wide."), field="receive")
    return given
