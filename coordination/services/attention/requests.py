from collections.abc import Iterator
from datetime import date
from functools import partial

from django.db.models import Count, Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.models.accounts import Role
from coordination.models.requests import Direction, Hold, Request, RequestedCell
from coordination.rules.outcomes import Outcome, Status
from coordination.rules.verdict import Verdict
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk
from coordination.services.incoming.warnings import Warner


def items(today: date) -> Iterator[Item]:
    """Our own requests that simply await a reply need nobody: the sweep reminds and decides."""
    pending = RequestedCell.objects.filter(request=OuterRef("pk"), outcome=Outcome.PENDING)
    requests = (
        Request.objects.filter(
            Q(status__in=[Status.DRAFT, Status.UNDELIVERED, Status.HELD])
            | Q(status=Status.OPEN, direction=Direction.INCOMING)
            | Q(status=Status.OPEN, final_day__lt=today)
        )
        .annotate(
            pending=Count("cells", filter=Q(cells__outcome=Outcome.PENDING)),
            can_turn_tacit=Exists(pending.exclude(evidence__verdict=Verdict.NOT_COVERED)),
            has_unsent_mail=Exists(outbox.unsent().filter(case=OuterRef("pk"))),
        )
        .prefetch_related("version")
    )
    warner = Warner(today)
    for request in requests:
        if not request.is_outgoing:
            yield _to_answer(request, request.pending, warner)
        elif request.status == Status.OPEN:
            if not request.can_turn_tacit:
                yield _uncovered(request)
        elif request.status == Status.HELD:
            yield _held(request)
        elif not request.has_unsent_mail:
            yield _to_send(request, request.pending)


def _to_answer(request: Request, pending: int, warner: Warner) -> Item:
    clock, today = request.clock, warner.today
    assert clock
    if clock.is_nearly_over(today):
        risk = Risk.RIGHTS_ABOUT_TO_LAPSE
    else:
        risk = Risk.DEADLINE_NEAR if today >= clock.warning_days[0] else Risk.ROUTINE
    detail = ngettext(
        "The neighbour's request is on day %(day)d, and %(count)d cell awaits our answer.",
        "The neighbour's request is on day %(day)d, and %(count)d cells await our answer.",
        pending,
    )
    return Item(
        risk=risk,
        title=request.reference,
        detail=detail % {"day": clock.number_of(today), "count": pending},
        action=_("Review and answer"),
        url=request.get_absolute_url(),
        due_on=clock.earliest_final_day,
        in_digest=warner.is_owed(clock, request.created_at),
    )


def _to_send(request: Request, pending: int) -> Item:
    detail = ngettext(
        "Our request for %(count)d cell has not been sent.",
        "Our request for %(count)d cells has not been sent.",
        pending,
    )
    return Item(
        risk=Risk.HELD_UP if request.is_draft else Risk.NOT_DELIVERED,
        title=request.reference,
        detail=detail % {"count": pending},
        action=_("Check and send"),
        url=reverse("request-check", args=[request.pk]),
        role=Role.APPROVER,
        in_digest=not request.is_draft,
    )


def _held(request: Request) -> Item:
    held = partial(
        Item,
        risk=Risk.HELD_UP,
        title=request.reference,
        detail=_("Tacit coordination is held. %(reason)s") % {"reason": request.get_hold_display()},
        in_digest=True,
    )
    if request.hold == Hold.DELAYED:
        return held(action=_("Confirm receipt"), url=reverse("request-receipt", args=[request.pk]))
    return held(action=_("Open the request"), url=request.get_absolute_url())


def _uncovered(request: Request) -> Item:
    return Item(
        risk=Risk.HELD_UP,
        title=request.reference,
        detail=_("The period is over, but silence cannot coordinate cells that are not covered."),
        action=_("Record a reply or withdraw"),
        url=request.get_absolute_url(),
        in_digest=True,
    )
