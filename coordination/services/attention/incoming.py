"""The neighbour's requests."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from django.db.models import Exists, OuterRef, Subquery
from django.urls import reverse_lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from coordination.models.accounts import Role
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import count_of
from coordination.models.incoming import PreparedRuling
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Direction, Letter, Request, RequestedCell
from coordination.rules.clock import Clock
from coordination.rules.outcomes import REPLIES, UNFINISHED, Outcome
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk, Text, filled_in
from coordination.services.incoming.warnings import Warner
from coordination.services.requests.timing import running_clock

_AWAITS_ANSWER = ngettext_lazy(
    "The neighbour's request is on day %(day)d, and %(count)d cell awaits our answer.",
    "The neighbour's request is on day %(day)d, and %(count)d cells await our answer.",
    "count",
)
_PREPARED = _("Our answer is prepared, and waits for an approver.")
_OVERDUE = _("Our answer is overdue. After the final day, %(date)s, silence counts as consent.")


def items(today: date) -> Iterator[Item]:
    yield from _unanswered(today)
    yield from _unsent_answers(today)
    yield from _prepared_answers(today)


def with_final_day(detail: Text, clock: Clock, today: date) -> Text:
    """Once our answer is overdue, the line says so and names the last day on which it counts."""
    if today <= clock.answer_due_on:
        return detail
    return format_lazy("{} {}", detail, filled_in(_OVERDUE, {"date": clock.earliest_final_day}))


def _unanswered(today: date) -> Iterator[Item]:
    warner = Warner(today)
    periods = {each.pk: each.terms.periods for each in ArrangementVersion.objects.all()}
    # However many requests are open, they came on no more days than the period has.
    clock_of = cache(lambda version, *days: Clock(periods[version], *days))
    pending = RequestedCell.objects.filter(request=OuterRef("pk"), outcome=Outcome.PENDING)
    requests = Request.objects.filter(direction=Direction.INCOMING, status__in=UNFINISHED)
    rows = requests.annotate(pending=count_of(pending)).values_list(
        *("pk", "reference", "pending", "created_at"),
        *("version", "received_on", "reminder_sent_on", "extended_to"),
    )
    for pk, reference, count, created_at, *clock_facts in rows:
        clock = clock_of(*clock_facts)
        detail = filled_in(_AWAITS_ANSWER, {"day": clock.number_of(today), "count": count})
        yield Item(
            risk=_risk_of_silence(clock, today),
            title=reference,
            detail=with_final_day(detail, clock, today),
            action=_("Review and answer"),
            url=reverse_lazy("request-detail", args=[pk]),
            due_on=clock.answer_due_on,
            in_digest=warner.is_owed(clock, created_at),
            case_id=pk,
        )


def _risk_of_silence(clock: Clock, today: date) -> Risk:
    if clock.is_nearly_over(today):
        return Risk.RIGHTS_ABOUT_TO_LAPSE
    return Risk.DEADLINE_NEAR if today >= clock.warning_days[0] else Risk.ROUTINE


def _unsent_answers(today: date) -> Iterator[Item]:
    """Here the request is answered, but to the neighbour we are still silent."""
    # One that waits for a signature has a louder line of its own.
    on_its_way = outbox.unsent().exclude(state=OutgoingMail.State.UNSIGNED)
    unsent = on_its_way.filter(purpose=Letter.DECISION).order_by().values("case")
    unissued = Request.objects.filter(decision_owed_for__isnull=False).values("pk")
    answered = RequestedCell.objects.filter(request=OuterRef("pk"), outcome__in=REPLIES)
    requests = Request.objects.filter(
        Exists(answered), pk__in=unsent.union(unissued), direction=Direction.INCOMING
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
            case_id=request.pk,
        )


def _prepared_answers(today: date) -> Iterator[Item]:
    prepared = PreparedRuling.objects.filter(
        cell__request=OuterRef("pk"), cell__outcome=Outcome.PENDING
    )
    waiting = Request.objects.filter(Exists(prepared), status__in=UNFINISHED)
    last_preparer = Subquery(prepared.order_by("-prepared_at").values("prepared_by")[:1])
    for request in waiting.annotate(preparer=last_preparer).prefetch_related("version"):
        clock = running_clock(request)
        yield Item(
            risk=Risk.HELD_UP,
            title=request.reference,
            detail=with_final_day(_PREPARED, clock, today),
            action=_("Check and send"),
            url=reverse_lazy("incoming-check", args=[request.pk]),
            due_on=clock.answer_due_on,
            role=Role.APPROVER,
            in_digest=True,
            case_id=request.pk,
            author_id=request.preparer,
        )
