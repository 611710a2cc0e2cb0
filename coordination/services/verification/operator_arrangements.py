"""Works an operator arrangement out again from its events: terms, parties, consents and end."""

from collections.abc import Iterator, Sequence

from coordination.models.base import folded
from coordination.models.events import Event
from coordination.models.operator_arrangements import OperatorArrangement, Participant
from coordination.rules.validity import DAY
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.verification import consents
from coordination.services.verification.columns import last_of, unstated


def discrepancies(arrangement: OperatorArrangement, events: Sequence[Event]) -> Iterator[str]:
    yield from consents.discrepancies(arrangement, events)
    terms = last_of(events, ArrangementEvent.PROPOSED, ArrangementEvent.CHANGED)
    if terms is None:
        yield "no event states its terms"
        return
    yield from _terms(arrangement, terms)
    signed = last_of(events, ArrangementEvent.SIGNED_TEXT)
    end = last_of(events, ArrangementEvent.WITHDRAWN, ArrangementEvent.ENDED)
    stated = {
        "area_wkt": terms.data["area"],
        "signed_text": signed and signed.files.first(),
        "ended_after": end and (end.effective_on or arrangement.first_day) - DAY,
    }
    yield from unstated(arrangement, stated)


def _terms(arrangement: OperatorArrangement, event: Event) -> Iterator[str]:
    """The event has them in words: its term, its levels, then a line for each participant."""
    heading, _colon, rest = event.text.partition(f"{arrangement.title}: ")
    term, *lines = rest.split("\n")
    last_day = f"to {arrangement.last_day}" if arrangement.last_day else "with no last day"
    if heading or term != f"{arrangement.band}, from {arrangement.first_day} {last_day}.":
        yield f"its title, range or term is not that of event {event.number}"
        return
    levels, *participants = lines
    figures = (arrangement.border_dbuv_m, arrangement.inner_dbuv_m)
    stated = [words.split()[-1] for words in levels.split(" dB(µV/m)")[:-1]]
    if stated != [f"{each:g}" for each in figures if each is not None]:
        yield f"its levels are not those of event {event.number}"
    stored = list(arrangement.participants.all())
    if len(stored) != len(participants) or not all(map(_is_named, stored, participants)):
        yield f"its participants are not those of event {event.number}"


def _is_named(participant: Participant, line: str) -> bool:
    """By any name that its operator has had."""
    operator = participant.operator
    name = line.removesuffix(f" ({operator.country}), {participant.band}")
    return folded(name) in map(folded, operator.all_names)
