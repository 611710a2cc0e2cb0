"""Appends events to the hash-chained legal record, and opens the transaction for every write."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import TextChoices
from django.utils import timezone, translation

from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.events import ChainHead, Event
from coordination.models.files import StoredFile
from coordination.services.watching import watched

SYSTEM_AUTHOR = "Borderdesk"


@contextmanager
def writing() -> Iterator[ChainHead]:
    """A transaction with no other writer beside it. Keep mail, PDF and radio work outside.

    The chain of events has one end, so writers must queue for it anyway. Queueing first spares
    every other lock, and every deadlock. SQLite does the same by beginning IMMEDIATE.
    """
    with transaction.atomic():
        head = ChainHead.objects.select_for_update().get_or_create(pk=1)[0]
        with watched(copy(head)):
            yield head


def record(
    kind: TextChoices,
    *,
    by: User | None,
    case: Case | None = None,
    text: str = "",
    effective_on: date | None = None,
    data: dict[str, Any] | None = None,
    files: Sequence[StoredFile] = (),
) -> Event:
    """Append an event. `by` is None where the sweep or a command acts."""
    with writing() as head, translation.override("en"):
        event = Event(
            number=head.number + 1,
            case=case,
            kind=kind.value,
            summary=str(kind.label),
            text=text.replace("\0", ""),  # PostgreSQL cannot store NUL.
            # Hashed as it will read back from the database.
            data=json.loads(json.dumps(data or {}, cls=DjangoJSONEncoder)),
            effective_on=effective_on,
            author=by,
            author_name=str(by) if by else SYSTEM_AUTHOR,
            recorded_at=timezone.now(),
            previous_digest=head.digest,
        )
        event.search_text = folded(event.text)
        distinct_files = list(dict.fromkeys(files))
        event.digest = event.digest_with(distinct_files)
        event.save(force_insert=True)
        event.files.add(*distinct_files)
        head.number, head.digest = event.number, event.digest
        head.save()
    return event
