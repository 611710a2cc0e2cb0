"""Runs all periodic work, every minute: mailbox, deadlines, decisions, outbox. Safe to repeat."""

import logging
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from datetime import timedelta

from django.utils import timezone, translation

from coordination.documents.pdf import PdfUnavailable
from coordination.models.cases import Case
from coordination.models.heartbeats import Heartbeat
from coordination.models.office import Office
from coordination.models.requests import Request
from coordination.rules.faults import Refusal
from coordination.services import background, delivery, digest, paperwork
from coordination.services.amendments.effect import apply_amendments
from coordination.services.cell_lists import chunks, loading
from coordination.services.inbox.mailbox import read_mailbox
from coordination.services.inbox.reports import retry_bounced_reminders
from coordination.services.letters import signing
from coordination.services.libraries.terrain_check import check_some_terrain
from coordination.services.operator_arrangements.records import issue_consent_records, owed_records
from coordination.services.operator_arrangements.turns import follow_validity
from coordination.services.operator_arrangements.warnings import warn_of_lapses
from coordination.services.register import judging, positions
from coordination.services.requests import decisions, due
from coordination.services.requests.mending import mend_stored_dates
from coordination.services.reviews.awaited import remind_operators
from coordination.services.time_limits import Overrun, time_limit
from coordination.services.timekeeping import doubts
from coordination.services.timekeeping.healing import heal_future_times

logger = logging.getLogger(__name__)

STEPS: tuple[Callable[[], None], ...] = (
    heal_future_times,
    read_mailbox,
    mend_stored_dates,
    due.apply_deadlines,
    retry_bounced_reminders,
    signing.release_overdue,
    # Reminders go before any PDF is drawn, so that a slow one cannot make them late.
    delivery.deliver_due,
    due.issue_decisions,
    paperwork.catch_up,
    apply_amendments,
    follow_validity,
    warn_of_lapses,
    remind_operators,
    issue_consent_records,
    chunks.requeue_stalled,
    loading.drop_abandoned_uploads,
    positions.flag_ended_agreements,
    judging.judge_soon,
    positions.compare_soon,
    digest.queue_digest,
    delivery.deliver_due,
    check_some_terrain,
)
# All that may run while the clock is behind the record. Each looks to the doubt for itself.
REMINDING = (heal_future_times, due.apply_deadlines, delivery.deliver_due)
# The same while it is out by little. A clock far behind would have years of mail read.
READING_AND_REMINDING = (heal_future_times, read_mailbox, due.apply_deadlines, delivery.deliver_due)

# Any other step is cut off after this long. The next sweep takes it up again.
STEP_LIMIT_S = 120.0
# These stop by themselves, between one message or PDF and the next.
SELF_TIMED = (delivery.deliver_due, due.issue_decisions, paperwork.catch_up)


def sweep() -> list[str]:
    """Returns what went wrong. A step that fails does not keep the others from running."""
    if not Office.objects.exists():
        return []
    with translation.override("en"):
        problems = list(_take_steps())
    Heartbeat.objects.update_or_create(
        job=Heartbeat.SWEEP,
        defaults={"finished_at": timezone.now(), "problem": "\n".join(problems)},
    )
    if background.is_worker():
        Heartbeat.objects.update_or_create(
            job=Heartbeat.WORKER, defaults={"finished_at": timezone.now()}
        )
    return problems


def follow_up(case: Case) -> None:
    """Do at once what an act on `case` has made due, rather than keep its author waiting."""
    if case.kind == Case.Kind.REQUEST and not doubts.examine():
        with suppress(PdfUnavailable):  # It stays owed, and the request's page says so.
            decisions.issue_if_owed(case.pk)
    delivery.deliver_due(case)


def follow_up_soon(case: Case) -> None:
    """As `follow_up`, for a page: where workers run, they draw the PDFs."""
    if not paperwork.has_workers():
        follow_up(case)
        return
    delivery.deliver_due(case)
    if is_being_drawn(case):
        background.sweep_soon()


def is_being_drawn(case: Case) -> bool:
    """Whether the sweep owes the case a decision or a record of consent."""
    if case.kind == Case.Kind.OPERATOR_ARRANGEMENT:
        return owed_records().filter(pk=case.pk).exists()
    return Request.objects.filter(pk=case.pk).exclude(decision_owed_for=None).exists()


def _take_steps() -> Iterator[str]:
    watch = doubts.Watch(leeway=timedelta(hours=1))
    if doubt := doubts.examine():
        allowed = READING_AND_REMINDING if doubt.is_near else REMINDING
        for step in allowed if doubt.lets_reminders_go else ():
            yield from _take(step)
    else:
        for step in STEPS:
            yield from _take(step)
            if doubt := watch.look():
                break
    if doubt:
        doubts.tell_administrators(doubt)
        yield f"clock: {doubt} Deadlines are held until the date is put right or confirmed."


def _take(step: Callable[[], None]) -> list[str]:
    try:
        with nullcontext() if step in SELF_TIMED else time_limit(STEP_LIMIT_S):
            step()
    except (Exception, Overrun) as error:
        # A refusal, such as a mailbox that is down, says all there is to say.
        is_fault = not isinstance(error, Refusal)
        logger.error("Step %s failed: %s", step.__name__, error, exc_info=is_fault)
        return [f"{step.__name__}: {error}"]
    return []
