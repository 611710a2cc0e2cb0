"""Works a revision or cancellation out again from its events: its text, consents and date."""

from collections.abc import Iterator, Sequence
from datetime import date

from coordination.models.amendments import Amendment
from coordination.models.events import Event
from coordination.rules.amendments import Progress
from coordination.services.amendments.events import AmendmentEvent
from coordination.services.verification import consents
from coordination.services.verification.columns import last_of, unstated

_OPENING = (AmendmentEvent.DRAFTED, AmendmentEvent.RECEIVED, AmendmentEvent.NOTICE_RECEIVED)
_LEADS_TO: dict[str, Progress] = {
    AmendmentEvent.SETTLED: Progress.SETTLED,
    AmendmentEvent.TOOK_EFFECT: Progress.IN_EFFECT,
    AmendmentEvent.WITHDRAWN: Progress.WITHDRAWN,
    AmendmentEvent.LAPSED: Progress.LAPSED,
}


def discrepancies(amendment: Amendment, events: Sequence[Event]) -> Iterator[str]:
    yield from consents.discrepancies(amendment, events)
    opened = last_of(events, *_OPENING)
    if opened is None:
        yield "no event states what it proposes"
        return
    settled = last_of(events, AmendmentEvent.SETTLED, AmendmentEvent.NOT_GIVEN)
    stated = {
        "measure": opened.data["measure"],
        "asked_for": date.fromisoformat(opened.data["asked_for"]),
        "is_ours": opened.kind == AmendmentEvent.DRAFTED,
        "effective_on": settled and settled.effective_on,
    }
    yield from unstated(amendment, stated)
    if amendment.stored_terms != opened.data["terms"]:
        yield f"its terms are not those of event {opened.number}"
    step = last_of(events, *_LEADS_TO, AmendmentEvent.NOT_GIVEN)
    if progress := _LEADS_TO.get(step.kind if step else ""):
        yield from unstated(amendment, {"progress": progress})
    elif not amendment.is_undecided:
        yield f"no event states its progress, {amendment.progress}"
