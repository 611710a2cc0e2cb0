"""Finds reasons to delay tacit coordination, such as unread mail that may be the reply."""

from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.db.models import Q, QuerySet

from coordination.mail.addresses import domains_of
from coordination.mail.mentions import names
from coordination.models.base import folded
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import NO_REPLIES, Bookmark, IncomingMessage, Nature
from coordination.models.office import Contact, Office
from coordination.models.requests import Direction, Hold, Request
from coordination.rules.outcomes import UNFINISHED
from coordination.services.requests.events import RequestEvent

# Staff have then entered the reply, or said by confirming the day of receipt that there is none.
ENDS_WAIT_FOR_REPLY = (
    RequestEvent.REPLIED,
    RequestEvent.REPLIED_LATE,
    RequestEvent.ANSWERED,
    RequestEvent.RECEIPT_CORRECTED,
)


@dataclass(frozen=True)
class Concern:
    """The marks of a message that may answer a request, though it is not filed on it."""

    day_0: date
    domains: tuple[str, ...]
    cell_ids: list[str]
    words: list[str]

    @classmethod
    def of(cls, request: Request) -> "Concern":
        assert request.received_on
        contacts = Contact.objects.filter(country=request.neighbour).values_list("email", flat=True)
        cell_ids = list(request.cells.values_list("evidence__cell_id", flat=True))
        words = [request.reference, *contacts]
        return cls(request.received_on, domains_of(contacts), cell_ids, words)

    def is_touched_by(self, message: IncomingMessage) -> bool:
        """It came since day 0 from anyone at the neighbour's office, or names the request."""
        return message.arrived_on >= self.day_0 and (
            message.sender.endswith(self.domains)
            or _names_any(message, [*self.words, *self.cell_ids])
        )


def has_unentered_reply(request: Request) -> bool:
    """Whoever recorded the request said that it had been answered, and has yet to say how."""
    return (
        request.hold == Hold.UNENTERED_REPLY
        and not request.events.filter(kind__in=ENDS_WAIT_FOR_REPLY).exists()
    )


def reason_to_hold(request: Request) -> Hold | None:
    """Asked only of our own requests, once their final day is over."""
    if possible_replies(request):
        return Hold.UNREAD_MESSAGE
    if settings.IMAP_URL and not _mailbox_was_read(request):
        return Hold.UNREAD_MAILBOX
    return Hold.DELAYED if request.delivery_delayed else None


def possible_replies(request: Request) -> list[IncomingMessage]:
    """The unread messages, wherever they lie, that may be the neighbour's reply."""
    if request.received_on is None:
        return []
    messages = IncomingMessage.objects.exclude(nature__in=NO_REPLIES)
    filed = messages.filter(pk__in=request.filings.filter(read_event=None).values("message"))
    # An uploaded file has no sender to judge by, so it counts only where staff have filed it.
    messages = messages.exclude(nature=Nature.FILE)
    messages = messages.filter(arrived_on__gte=request.received_on)
    in_tray = messages.filter(state=IncomingMessage.State.TRAY, reports_on=None)
    concern = Concern.of(request)
    strays = [each for each in in_tray if _cannot_be_told(each) or concern.is_touched_by(each)]
    # A plain report on other mail names only what that mail named. An unclear one may say more.
    messages = messages.filter(Q(reports_on=None) | Q(nature=Nature.NOTICE))
    # An answer to the last letter in the writer's mailbox joins that letter's case.
    elsewhere = messages.filter(state=IncomingMessage.State.UNREAD).exclude(filings__case=request)
    strays += [each for each in elsewhere if _names_any(each, concern.cell_ids)]
    # It came before the request was entered, and may since have been read for another case alone.
    unfiled = messages.filter(
        state__in=[IncomingMessage.State.UNREAD, IncomingMessage.State.READ],
        search_text__contains=folded(request.reference),
    ).exclude(filings__case=request)
    strays += [x for x in unfiled if x not in strays and _names_any(x, [request.reference])]
    return [each for each in (*filed, *strays) if not _is_a_late_notice(each, request)]


def held_by(message: IncomingMessage) -> list[Request]:
    """The requests whose tacit outcome now waits for this message."""
    held = Request.objects.filter(hold=Hold.UNREAD_MESSAGE)
    return [each for each in held if message in possible_replies(each)]


def awaiting_reply() -> QuerySet[Request]:
    """Our own requests whose clock runs, or is held."""
    return Request.objects.filter(
        direction=Direction.OUTGOING, status__in=UNFINISHED, received_on__isnull=False
    )


def _cannot_be_told(message: IncomingMessage) -> bool:
    """Who wrote it, or some of what it says, is not known."""
    return bool(message.problem) or not message.sender


def _names_any(message: IncomingMessage, words: list[str]) -> bool:
    return any(names(message.search_text, each) for each in words)


def _is_a_late_notice(message: IncomingMessage, request: Request) -> bool:
    """Such as the notice in which the neighbour's own system admits its silence.

    A person's late message still holds: it may enclose a letter that was dated in time.
    """
    is_late = request.clock is not None and request.clock.has_run_out(message.dated)
    return is_late and message.is_automatic and message.nature == Nature.LETTER


def _mailbox_was_read(request: Request) -> bool:
    """Every folder, from day 0 to the end of the final day."""
    read_at = Heartbeat.last(Heartbeat.MAILBOX)
    if read_at is None or request.clock is None:
        return False
    bookmarks = Bookmark.objects.all()
    far_enough_back = bookmarks.filter(has_caught_up=True, since__lte=request.received_on).exclude(
        sifted_as_of__lt=request.clock_event_id
    )
    is_recent = request.clock.has_run_out(Office.current().date_of(read_at))
    return is_recent and 0 < far_enough_back.count() == bookmarks.count()
