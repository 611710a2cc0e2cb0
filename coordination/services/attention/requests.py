"""Our own requests. Those that simply await a reply need nobody: the sweep reminds and decides."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from django.db.models import Exists, OuterRef
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from coordination.models.accounts import Role
from coordination.models.base import count_of
from coordination.models.events import Event
from coordination.models.requests import Direction, Hold, Request, RequestedCell
from coordination.rules.outcomes import Outcome, Status
from coordination.rules.verdict import Verdict
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk, filled_in
from coordination.services.requests.events import RequestEvent

MENDING_SHOWN_FOR = timedelta(days=7)

_NOT_SENT = ngettext_lazy(
    "Our request for %(count)d cell has not been sent.",
    "Our request for %(count)d cells has not been sent.",
    "count",
)


def items(today: date) -> Iterator[Item]:
    ours = Request.objects.filter(direction=Direction.OUTGOING)
    pending = RequestedCell.objects.filter(request=OuterRef("pk"), outcome=Outcome.PENDING)
    on_its_way = Exists(outbox.unsent().filter(case=OuterRef("pk")))
    unsent = ours.filter(~on_its_way, status__in=[Status.DRAFT, Status.UNDELIVERED])
    for row in unsent.values_list("pk", "reference", "is_draft", count_of(pending), "prepared_by"):
        yield _to_send(*row)
    yield from map(_held, Request.objects.filter(status=Status.HELD))
    mended = Event.objects.filter(
        kind=RequestEvent.DATES_MENDED, recorded_at__gte=timezone.now() - MENDING_SHOWN_FOR
    )
    yield from (_mended(*row) for row in set(mended.values_list("case", "case__reference")))
    covered = count_of(pending.exclude(evidence__verdict=Verdict.NOT_COVERED))
    overdue = ours.filter(status=Status.OPEN, final_day__lt=today)
    yield from map(_uncovered, overdue.alias(covered=covered).filter(covered=0))


def _to_send(pk: int, reference: str, is_draft: bool, pending: int, preparer: int | None) -> Item:
    return Item(
        risk=Risk.HELD_UP if is_draft else Risk.NOT_DELIVERED,
        title=reference,
        detail=filled_in(_NOT_SENT, {"count": pending}),
        action=_("Check and send"),
        url=reverse_lazy("request-check", args=[pk]),
        role=Role.APPROVER,
        in_digest=not is_draft,
        case_id=pk,
        author_id=preparer,
    )


def _held(request: Request) -> Item:
    held = partial(
        Item,
        risk=Risk.HELD_UP,
        title=request.reference,
        detail=_("Tacit coordination is held. %(reason)s") % {"reason": request.get_hold_display()},
        in_digest=True,
        case_id=request.pk,
    )
    if request.hold == Hold.DELAYED:
        return held(
            action=_("Confirm receipt"), url=reverse_lazy("request-receipt", args=[request.pk])
        )
    if request.hold == Hold.UNENTERED_REPLY:
        url = reverse_lazy("request-reply", args=[request.pk])
        return held(action=_("Record a reply"), url=url)
    return held(action=_("Open the request"), url=request.get_absolute_url())


def _mended(pk: int, reference: str) -> Item:
    return Item(
        risk=Risk.HELD_UP,
        title=reference,
        detail=_("Stored dates disagreed with the record, and were put right. Run verify."),
        action=_("Open the request"),
        url=reverse_lazy("request-detail", args=[pk]),
        role=Role.ADMINISTRATOR,
        in_digest=True,
    )


def _uncovered(request: Request) -> Item:
    return Item(
        risk=Risk.HELD_UP,
        title=request.reference,
        detail=_("The period is over, but silence cannot coordinate cells that are not covered."),
        action=_("Record a reply or withdraw"),
        case_id=request.pk,
        url=request.get_absolute_url(),
        in_digest=True,
    )
