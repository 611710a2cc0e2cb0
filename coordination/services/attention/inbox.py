from collections.abc import Iterator
from datetime import date, timedelta

from django.conf import settings
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import NO_REPLIES, IncomingMessage
from coordination.rules.clock import Clock
from coordination.services.attention.incoming import with_final_day
from coordination.services.attention.item import Item, Risk, filled_in
from coordination.services.inbox.deadlines import presumed_clocks
from coordination.services.inbox.recognition import known_senders
from coordination.services.incoming.warnings import Warner

State = IncomingMessage.State

MAILBOX_LATE_AFTER = timedelta(hours=1)
_COLUMNS = (
    *("state", "nature", "problem", "looks_like_request"),
    *("sender", "subject", "arrived_on", "stored_at"),
)


def items(today: date) -> Iterator[Item]:
    waiting = IncomingMessage.objects.filter(state__in=[State.TRAY, State.UNREAD])
    messages = list(waiting.only(*_COLUMNS))
    clocks, senders, warner = presumed_clocks(messages), known_senders(), Warner(today)
    others = 0
    for message in messages:
        is_weighty = message.sender in senders or bool(message.problem)
        if clock := clocks.get(message.pk):
            yield _request(message, clock, warner)
        elif message.state == State.UNREAD or (is_weighty and message.nature not in NO_REPLIES):
            yield _unread(message)
        else:
            others += 1
    if others:
        yield _tray(others)
    if settings.IMAP_URL:
        yield from _mailbox()


def _request(message: IncomingMessage, clock: Clock, warner: Warner) -> Item:
    detail = _("This looks like a request, and is not recorded. Its clock is on day %(day)d.")
    return Item(
        risk=Risk.RIGHTS_ABOUT_TO_LAPSE if clock.is_nearly_over(warner.today) else Risk.UNREAD,
        title=str(message),
        detail=with_final_day(detail % {"day": clock.number_of(warner.today)}, clock, warner.today),
        action=_("Open the message"),
        url=message.get_absolute_url(),
        due_on=clock.answer_due_on,
        in_digest=warner.is_owed(clock, message.stored_at),
    )


def _unread(message: IncomingMessage) -> Item:
    detail = _("It came from %(sender)s on %(date)s, and nobody has dealt with it.")
    names = {"sender": message.sender or "?", "date": message.arrived_on}
    return Item(
        risk=Risk.UNREAD,
        title=str(message),
        detail=filled_in(detail, names),
        action=_("Open the message"),
        url=reverse_lazy("message-detail", args=[message.pk]),
        in_digest=True,
    )


def _tray(count: int) -> Item:
    detail = ngettext(
        "%(count)d other message belongs to no case.",
        "%(count)d other messages belong to no case.",
        count,
    )
    return Item(
        risk=Risk.ROUTINE,
        title=str(_("Incoming mail")),
        detail=detail % {"count": count},
        action=_("Open the tray"),
        url=reverse("message-list"),
    )


def _mailbox() -> Iterator[Item]:
    read_at = Heartbeat.last(Heartbeat.MAILBOX)
    if read_at is None or timezone.now() - read_at > MAILBOX_LATE_AFTER:
        yield Item(
            risk=Risk.UNREAD,
            title=str(_("The mailbox is not being read")),
            detail=_("A request may lie in it with its clock running, and no silence can count."),
            action=_("See why"),
            url=reverse("status"),
            in_digest=True,
        )
