"""Applies the deadlines of every open request. One that fails does not hold up the others."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from math import inf

from django.utils import timezone

from coordination.documents.pdf import PdfUnavailable
from coordination.models.heartbeats import Handover
from coordination.models.office import Office
from coordination.models.requests import Request
from coordination.services import background, delivery
from coordination.services.record import writing
from coordination.services.requests.decisions import announce_in_text, issue_if_owed
from coordination.services.requests.settling import advance
from coordination.services.time_limits import Overrun, time_limit
from coordination.services.timekeeping import doubts

# The deadlines' worker draws only what is quick, and stops in time for the next minute's sweep.
MOST_CELLS_IN_PASSING = 100
QUICK_PDF_S = 30.0
DRAWING_S = 40.0
# After this long without its PDF, the notice goes as text.
PATIENCE = timedelta(minutes=10)


def apply_deadlines() -> None:
    due = Request.objects.filter(next_due_on__lte=Office.current().today())
    _for_each(due.order_by("next_due_on").values_list("pk", "reference"), advance)


def issue_decisions() -> None:
    """A sweep run by hand has no job queue to count on, and so draws them all itself."""
    owed = Request.objects.filter(decision_owed_for__isnull=False).values_list("pk", "reference")
    if background.is_worker():
        # In no order, so that several workers share them, and none that fails is always first.
        _for_each(owed.order_by("?"), _issue_in_passing, within_s=DRAWING_S)
    else:
        _for_each(owed.order_by("decision_owed_for"), _issue_patiently)


def issue_in_background(request_id: int) -> None:
    """Leaves an owed decision to the job queue. The sweep sees to it should the job be lost."""
    with writing():
        if cause := Request.objects.get(pk=request_id).decision_owed_for:
            Handover.objects.update_or_create(cause=cause, defaults={"handed_at": timezone.now()})
            background.enqueue(issue_and_send, request_id)


def issue_and_send(request_id: int) -> None:
    """The job behind `issue_in_background`."""
    try:
        _issue(request_id)
    finally:
        delivery.deliver_due(Request.objects.get(pk=request_id))


def _issue(request_id: int) -> None:
    if not doubts.examine():
        issue_if_owed(request_id)


def _issue_patiently(request_id: int) -> None:
    try:
        with time_limit(PATIENCE.total_seconds()):
            _issue(request_id)
    except Overrun as overrun:
        announce_in_text(request_id)
        raise PdfUnavailable(f"Its PDF was {overrun}.") from None


def _issue_in_passing(request_id: int) -> None:
    request = Request.objects.get(pk=request_id)
    if request.decision_owed_for_id is None:
        return
    handover = Handover.objects.filter(cause=request.decision_owed_for_id).first()
    if handover and timezone.now() - handover.handed_at <= PATIENCE:
        return
    if request.cells.count() <= MOST_CELLS_IN_PASSING:
        with suppress(Overrun), time_limit(QUICK_PDF_S):
            _issue(request_id)
            return
    issue_in_background(request_id)
    if handover:
        announce_in_text(request_id)
        raise PdfUnavailable("Its PDF is late. Is `worker assessments` running?")


def _for_each(
    requests: Iterable[tuple[int, str]], work: Callable[[int], None], *, within_s: float = inf
) -> None:
    failures, stop_at = {}, time.monotonic() + within_s
    for pk, reference in list(requests):
        try:
            work(pk)
        except Exception as error:
            failures[reference] = error
        if time.monotonic() > stop_at:
            break
    if failures:
        summary = "; ".join(f"{reference}: {error}" for reference, error in failures.items())
        raise ExceptionGroup(summary, list(failures.values()))
