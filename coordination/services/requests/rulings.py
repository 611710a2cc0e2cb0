"""Putting what an office said of some cells on record: an event, and an Answer for each cell."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Q
from django.utils import translation

from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.requests import Answer, Request, RequestedCell
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import files
from coordination.services.record import record
from coordination.services.requests.events import RequestEvent, names_of

Rulings = Mapping[RequestedCell, Ruling]


def file_rulings(
    request: Request,
    kind: RequestEvent,
    rulings: Rulings,
    dated: date,
    by: User | None,
    correction: str = "",
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Event:
    """Call it inside `settling.updating`, which works out what follows."""
    event = record(
        kind,
        case=request,
        by=by,
        text="\n".join([*describe(rulings), correction]).strip(),
        effective_on=dated,
        files=[files.store(name, content) for name, content in uploads],
    )
    Answer.objects.bulk_create(
        Answer(
            cell=cell,
            event=event,
            outcome=ruling.outcome,
            dated=dated,
            text=ruling.text,
            max_erp_dbw=ruling.max_erp_dbw,
            voids_earlier=bool(correction),
        )
        for cell, ruling in rulings.items()
    )
    return event


def describe(rulings: Rulings) -> list[str]:
    alike = defaultdict(list)
    for cell, ruling in rulings.items():
        alike[replace(ruling, dated=None)].append(cell)
    with translation.override("en"):
        return [
            f"{ruling.outcome.label}: {names_of(cells)}. {ruling.terms}".strip()
            for ruling, cells in alike.items()
        ]


def undecided_on(day: date) -> Q:
    """The requested cells that no office has answered, and that had not turned tacit by then."""
    return Q(outcome=Outcome.PENDING) | Q(outcome=Outcome.TACIT, outcome_on__gt=day)
