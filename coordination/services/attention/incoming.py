from collections.abc import Iterator
from datetime import date

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.incoming import Consultation, PreparedRuling
from coordination.models.requests import Direction, Letter, Request, RequestedCell
from coordination.rules.outcomes import REPLIES, Outcome, Status
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk


def items(today: date) -> Iterator[Item]:
    yield from _unsent_answers(today)
    yield from _prepared_answers()
    yield from _overdue_views(today)


def _unsent_answers(today: date) -> Iterator[Item]:
    """Here the request is answered, but to the neighbour we are still silent."""
    unsent = outbox.unsent().filter(purpose=Letter.DECISION).values("case")
    answered = RequestedCell.objects.filter(request=OuterRef("pk"), outcome__in=REPLIES)
    requests = Request.objects.filter(
        Q(pk__in=unsent) | Q(decision_owed_for__isnull=False),
        Exists(answered),
        direction=Direction.INCOMING,
    )
    for request in requests.prefetch_related("version"):
        clock = request.clock
        if clock is None or not clock.is_nearly_over(today):
            continue
        if today > clock.earliest_final_day:
            detail = _(
                "Our answer had not left by the final day. The neighbour may count its cells as "
                "coordinated: tell it at once."
            )
        else:
            detail = _("Our answer is approved but has not left. Until it does, we are silent.")
        yield Item(
            risk=Risk.RIGHTS_ABOUT_TO_LAPSE,
            title=request.reference,
            detail=detail,
            action=_("Get the answer out"),
            url=request.get_absolute_url(),
            due_on=clock.earliest_final_day,
            in_digest=True,
        )


def _prepared_answers() -> Iterator[Item]:
    prepared = PreparedRuling.objects.filter(cell__outcome=Outcome.PENDING)
    for request in Request.objects.filter(pk__in=prepared.values("cell__request")):
        yield Item(
            risk=Risk.HELD_UP,
            title=request.reference,
            detail=_("Our answer is prepared, and waits for an approver."),
            action=_("Check and send"),
            url=reverse("incoming-check", args=[request.pk]),
            due_on=request.final_day,
            role=Role.APPROVER,
            in_digest=True,
        )


def _overdue_views(today: date) -> Iterator[Item]:
    overdue = Consultation.objects.filter(
        answered_on=None, answer_by__lt=today, request__status=Status.OPEN
    )
    for each in overdue.select_related("request", "operator"):
        detail = _("%(operator)s was to give its view by %(date)s, and none is recorded.")
        yield Item(
            risk=Risk.HELD_UP,
            title=each.request.reference,
            detail=detail % {"operator": each.operator, "date": each.answer_by},
            action=_("Open the request"),
            url=each.request.get_absolute_url(),
        )
