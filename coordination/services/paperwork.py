"""Has a worker make documents, so that no page waits for a PDF.

The order is a row and the queue only a hint: the sweep does whatever a lost job left undone.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.core.files.base import ContentFile
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.heartbeats import Heartbeat
from coordination.models.paperwork import Paperwork
from coordination.rules.faults import Refusal
from coordination.services import background
from coordination.services.record import writing
from coordination.services.time_limits import Overrun, time_limit

logger = logging.getLogger(__name__)

# A file's name and content.
Download = tuple[str, bytes]

# Workers that have not swept for this long are taken to have stopped.
SILENCE = timedelta(minutes=5)
CLAIM = timedelta(minutes=15)
MOST_ATTEMPTS = 4
# The job queue has this long to begin, before the sweep steps in.
HEAD_START = timedelta(seconds=20)
# All that the deadlines' worker gives to paperwork in one sweep.
IN_PASSING_S = 30.0
DOWNLOADS_KEPT = timedelta(hours=2)
FAILURES_SHOWN = timedelta(days=14)

_in_hand: ContextVar[int | None] = ContextVar("paperwork_in_hand", default=None)


def has_workers() -> bool:
    """Whether a page can leave work to them. If not, it does the work itself."""
    swept_at = Heartbeat.last(Heartbeat.WORKER)
    return swept_at is not None and timezone.now() - swept_at < SILENCE


def order(
    task: Callable[..., Download | None],
    *arguments: Any,
    by: User,
    case: Case | None = None,
    purpose: str = "",
) -> Paperwork:
    """Have a worker call `task(*arguments)`. A second click finds the first one's order."""
    name = background.name_of(task)
    with writing():
        for each in Paperwork.unfinished().filter(task=name, asked_by=by):
            if each.arguments == list(arguments):
                return each
        work = Paperwork.objects.create(
            task=name, arguments=list(arguments), asked_by=by, case=case, purpose=purpose
        )
        background.enqueue(carry_out, work.pk)
    return work


def report_progress(done: int, total: int) -> None:
    """For a task to call as it goes. Outside an order it does nothing."""
    if pk := _in_hand.get():
        Paperwork.objects.filter(pk=pk).update(done=done, total=total)


def carry_out(pk: int) -> None:
    """The job. Of two workers that are handed one order, only one gets the claim."""
    this = Paperwork.objects.filter(pk=pk)
    claim = {"claimed_until": timezone.now() + CLAIM, "attempts": F("attempts") + 1}
    if not _unclaimed().filter(pk=pk).update(**claim) or not (work := this.first()):
        return
    token = _in_hand.set(pk)
    try:
        if work.attempts > MOST_ATTEMPTS or not background.is_ours(work.task):
            raise Refusal(_("The documents could not be made. The worker's log says why."))
        if made := background.run(work.task, *work.arguments):
            work.result.save(uuid4().hex, ContentFile(made[1]), save=False)
            this.update(name=made[0], result=work.result.name)
    except Refusal as refusal:
        this.update(problem=str(refusal))
    except Exception:  # It may pass, as an outage does: the next sweep tries again.
        logger.exception("%s failed", work.task)
        this.update(claimed_until=None)
    except Overrun:
        this.update(claimed_until=None)
        raise
    finally:
        _in_hand.reset(token)


def catch_up() -> None:
    """A step of the sweep, which leaves to the job queue only what is too slow for itself."""
    now = timezone.now()
    fetched = Q(purpose="", asked_at__lt=now - DOWNLOADS_KEPT)
    seen = Q(asked_at__lt=now - FAILURES_SHOWN) & ~Q(problem="")
    for old in Paperwork.objects.filter(fetched | seen):
        old.result.delete(save=False)
        old.delete()
    waiting = _unclaimed().order_by("-purpose", "pk")
    if not background.is_worker():  # A sweep run by hand has no job queue to count on.
        for pk in waiting.values_list("pk", flat=True):
            with suppress(Overrun), time_limit(CLAIM.total_seconds()):
                carry_out(pk)
        return
    overdue = waiting.exclude(asked_at__range=(now - HEAD_START, now))
    with suppress(Overrun), time_limit(IN_PASSING_S):
        for pk in overdue.filter(attempts=0).values_list("pk", flat=True):
            carry_out(pk)
    for pk in overdue.values_list("pk", flat=True):
        background.enqueue(carry_out, pk)


def _unclaimed() -> QuerySet[Paperwork]:
    """A claim that reaches too far was made by a wrong clock."""
    now = timezone.now()
    return Paperwork.unfinished().filter(
        Q(claimed_until=None) | Q(claimed_until__lt=now) | Q(claimed_until__gt=now + 2 * CLAIM)
    )
