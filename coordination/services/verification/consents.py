"""Compares a case's consents and refusals with the events that state them."""

import re
from collections.abc import Iterator, Sequence

from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.services.consents import ConsentEvent

_STRIKES_OUT = re.compile(r"By the administration of \w+\.\nStrikes out entry (\d+) ")


def discrepancies(case: Case, events: Sequence[Event]) -> Iterator[str]:
    stored = {
        each.event_id: (
            each.country,
            each.given,
            each.decided_on,
            each.corrects and each.corrects.event_id,
        )
        for each in case.consents.all()
    }
    for event in (each for each in events if each.kind in ConsentEvent.values):
        struck = _STRIKES_OUT.match(event.text)
        given = event.kind == ConsentEvent.GIVEN
        stated = (event.data["country"], given, event.effective_on, struck and int(struck[1]))
        if stored.pop(event.number, None) != stated:
            yield f"the consent or refusal of event {event.number} was altered or removed"
    for country, *_rest in stored.values():
        yield f"no event states the answer of {country}"
