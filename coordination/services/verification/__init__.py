"""Checks the record against itself, and names whatever was altered or removed.

It only reads, and may run beside the service. docs/security.md says what it proves.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, SuspiciousOperation
from django.core.files.storage import default_storage
from django.db.models import Exists, Max, OuterRef, QuerySet

from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cases import Case
from coordination.models.complaints import Complaint
from coordination.models.decisions import Decision
from coordination.models.events import GENESIS, ChainHead, Event
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.requests import Request
from coordination.models.reviews import ListReview
from coordination.rules.digests import digest_of_terms
from coordination.rules.faults import Refusal
from coordination.services.amendments.settling import last_days_of
from coordination.services.arrangements import ArrangementEvent
from coordination.services.cases import CaseEvent
from coordination.services.record import writing
from coordination.services.requests.events import RequestEvent
from coordination.services.verification import (
    amendments,
    complaints,
    messages,
    operator_arrangements,
    requests,
)
from coordination.services.verification.columns import last_of

ROWS_AT_ONCE = 500
_KINDS_OF_CASE: tuple[tuple[Any, str, Callable[..., Iterator[str]]], ...] = (
    (Request, "Request", requests.discrepancies),
    (OperatorArrangement, "Operator arrangement", operator_arrangements.discrepancies),
    (Complaint, "Interference case", complaints.discrepancies),
    (Amendment, "Amendment", amendments.discrepancies),
    # It decides nothing: its letters are in the chain, and only its owner can be wrong.
    (ListReview, "Review", lambda review, events: iter(())),
)
# What a value of the wrong shape raises, wherever it is first touched.
_MALFORMED = (AttributeError, KeyError, ObjectDoesNotExist, TypeError, ValueError)
_PRINTED_HEAD = re.compile(r"(?:event(?P<number>\d{1,18}),?)?(?:sha-256)?(?P<digest>[0-9a-f]{64})")


def findings() -> Iterator[str]:
    """A sentence for each thing that is not as it was recorded."""
    for check in (_chain, _files, _cases, _tray, _decisions, _evidence, _arrangements):
        try:
            yield from check()
        except _MALFORMED as error:
            yield f"The check of the {check.__name__[1:]} stopped at an unreadable row: {error}."


def check_printed_head(printed: str) -> Iterator[str]:
    """A head kept outside the database shows up a chain that was rewritten or cut short."""
    # Copying from a PDF brings its line breaks along.
    match = _PRINTED_HEAD.fullmatch("".join(printed.lower().split()).rstrip("."))
    if not match:
        raise Refusal("A head is 64 hexadecimal digits, alone or as “event 12, SHA-256 …”.")
    events = Event.objects.filter(digest=match["digest"])
    if match["number"]:
        events = events.filter(number=match["number"])
    if not events.exists():
        yield (
            "The given head is not in the chain. Unless it was miscopied or is another office's, "
            "the record was rewritten or cut short after it was printed."
        )


def _in_batches(rows: QuerySet) -> Iterator[Any]:
    """Each batch is read whole: on SQLite an open cursor would hold up every writer."""
    rows = rows.order_by("pk")
    batch = list(rows[:ROWS_AT_ONCE])
    while batch:
        yield from batch
        batch = list(rows.filter(pk__gt=batch[-1].pk)[:ROWS_AT_ONCE])


def _chain() -> Iterator[str]:
    head = ChainHead.current()
    events = Event.objects.filter(number__lte=head.number).select_related("case")
    number, digest = 0, GENESIS
    for event in _in_batches(events.prefetch_related("files")):
        if event.number != number + 1:
            yield _removed(number + 1, event.number - 1)
        elif event.previous_digest != digest:
            yield f"Event {event.number} does not follow event {number}: one was rewritten."
        if not _matches(event.digest, partial(event.digest_with, list(event.files.all()))):
            about = f", {event.case.reference}" if event.case else ""
            yield f"Event {event.number} ({event.summary}{about}) or its list of files was altered."
        number, digest = event.number, event.digest
    if number != head.number:
        yield _removed(number + 1, head.number)
    elif digest != head.digest:
        yield f"The head does not match event {number}: one was rewritten."
    # In this order, so that an event recorded meanwhile is never beyond the head.
    newest = Event.objects.aggregate(newest=Max("number"))["newest"] or 0
    if newest > (reached := ChainHead.current().number):
        yield f"The head stands at event {reached}, but the events run to {newest}."


def _removed(first: int, last: int) -> str:
    if first == last:
        return f"Event {first} was removed."
    return f"Events {first} to {last} were removed."


def _files() -> Iterator[str]:
    measure = lru_cache(maxsize=1000)(_measure)  # Rows with the same bytes share one path.
    for file in _in_batches(StoredFile.objects.all()):
        named = f"File {file.pk} ({file.name}, stored as {file.content.name})"
        try:
            if measure(file.content.name) != (file.sha256, file.size):
                yield f"{named} was altered."
        except FileNotFoundError:
            yield f"{named} was removed."
        except (OSError, SuspiciousOperation) as error:
            yield f"{named} cannot be read: {error}."


def _measure(path: str) -> tuple[str, int]:
    digest, size = hashlib.sha256(), 0
    with default_storage.open(path) as stream:
        for chunk in stream.chunks():
            digest.update(chunk)
            size += len(chunk)
    return digest.hexdigest(), size


def _cases() -> Iterator[str]:
    """Each case must be what its events add up to."""
    for model, named, check in _KINDS_OF_CASE:
        for case in _in_batches(model.objects.all()):
            if _discrepancies(case, check):
                # An act may have come between reading the case and reading its events.
                with writing():
                    found = _discrepancies(model.objects.get(pk=case.pk), check)
                yield from (f"{named} {case}: {each}." for each in found)
    of_no_kind = {model._meta.model_name: None for model, *_rest in _KINDS_OF_CASE}
    for case in Case.objects.filter(**of_no_kind):
        yield f"Case {case}: its own row was removed."


def _discrepancies(case: Case, check: Callable[..., Iterator[str]]) -> list[str]:
    try:
        events = list(case.events.all())
        return [*check(case, events), *_owner(case, events), *messages.discrepancies(case, events)]
    except _MALFORMED as error:
        return [f"it cannot be read: {error}"]


def _owner(case: Case, events: list[Event]) -> Iterator[str]:
    """Until it is assigned, a case is its opener's; or nobody's, if it is older than owners."""
    moved = last_of(events, CaseEvent.ASSIGNED, CaseEvent.UNASSIGNED)
    stated = [moved.data["owner"]] if moved else [None, *(each.author_id for each in events[:1])]
    if case.owner_id not in stated:
        yield f"no event states its owner, {case.owner or 'nobody'}"


def _tray() -> Iterator[str]:
    return messages.cleared_without_event()


def _decisions() -> Iterator[str]:
    """Each decision must point to the file that the chain holds for it, and none may be gone."""
    issued = Event.objects.filter(kind=RequestEvent.DECIDED, case=OuterRef("request"))
    for decision in Decision.objects.exclude(Exists(issued.filter(files=OuterRef("file")))):
        yield f"{decision}: its file is not the one that was issued."
    kept = Decision.objects.filter(file__events=OuterRef("pk"))
    for event in Event.objects.filter(kind=RequestEvent.DECIDED).exclude(Exists(kept)):
        yield f"The decision of event {event.number} ({event.case}) is no longer on file."


def _evidence() -> Iterator[str]:
    for evidence in _in_batches(Evidence.objects.all()):
        if not _matches(evidence.digest, evidence.computed_digest):
            yield f"Evidence {evidence.pk} (cell {evidence.cell_id}) was altered."


def _arrangements() -> Iterator[str]:
    """The terms must match their digest, and that digest the one in the chain."""
    # Events first, so that a version added meanwhile does not look removed.
    events = Event.objects.filter(kind=ArrangementEvent.VERSION_ADDED)
    recorded_before = list(events.all())
    versions = list(ArrangementVersion.objects.all())
    recorded = {(event.data.get("digest"), event.effective_on) for event in events}
    for version in versions:
        named = f"Arrangement {version.key}, version {version.number},"
        if not _matches(version.digest, partial(digest_of_terms, version.stored_terms)):
            yield f"{named} was altered."
        elif (version.digest, version.in_force_from) not in recorded:
            yield f"{named} differs in its terms or first day from what the chain recorded."
        elif version.last_day != (last_day := last_days_of(version.key)[version]):
            yield f"{named} should last until {last_day or 'further notice'}."
    on_file = {version.digest for version in versions}
    for event in recorded_before:
        if event.data.get("digest") not in on_file:
            yield f"The arrangement of event {event.number} ({event.text}) is no longer on file."


def _matches(digest: str, compute: Callable[[], str]) -> bool:
    try:
        return compute() == digest
    except _MALFORMED:
        return False
