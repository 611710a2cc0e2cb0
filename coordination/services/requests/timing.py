"""Records the dates that set a request's deadlines: receipt, reminder and extension (§3.2)."""

from datetime import date

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Letter, Request
from coordination.rules.clock import Clock
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES
from coordination.services import outbox
from coordination.services.cases import check_not_future
from coordination.services.record import record
from coordination.services.requests import earlier_forms
from coordination.services.requests.events import ReminderEvent, RequestEvent
from coordination.services.requests.facts import facts_of, struck_out, version_on
from coordination.services.requests.opening import check_reminder_day
from coordination.services.requests.settling import updating

_ENTRIES = (RequestEvent.EXTENDED, RequestEvent.REMINDED)
_BEARING_ON_ENTRIES = (*_ENTRIES, RequestEvent.CLOCK_STOPPED, RequestEvent.STRUCK_OUT)


def running_clock(request: Request) -> Clock:
    if request.clock is None:
        raise Refusal(_("This request has not been received, so it has no clock."))
    return request.clock


def check_approved(request: Request) -> None:
    if request.is_draft:
        raise Refusal(_("This request is still a draft."))


def request_went(mail: OutgoingMail) -> None:
    request = Request.objects.get(outgoing_mail=mail)
    if request.received_on is None and not request.is_closed:
        with updating(request):
            event = record(RequestEvent.RECEIVED, case=request, by=None, effective_on=mail.sent_on)
            _start_clock(request, event)


def reminder_went(mail: OutgoingMail) -> None:
    request = Request.objects.get(outgoing_mail=mail)
    if request.received_on and request.reminder_sent_on is None:
        with updating(request):
            record(RequestEvent.REMINDED, case=request, by=None, effective_on=mail.sent_on)
            request.reminder_sent_on = mail.sent_on


def request_bounced(mail: OutgoingMail) -> None:
    request = Request.objects.get(outgoing_mail=mail)
    stop_clock(request, "The request came back, so it was never received.")


def reminder_bounced(mail: OutgoingMail) -> None:
    request = Request.objects.get(outgoing_mail=mail)
    with updating(request):
        record(ReminderEvent.NOT_GIVEN, case=request, by=None)
        request.reminder_sent_on = None


def set_receipt(request: Request, received_on: date, reason: str, *, by: User) -> None:
    """Correct or confirm day 0, or state that the request arrived by another route."""
    check_approved(request)
    check_not_future(received_on, "received_on")
    _check_receipt(request, received_on)
    with updating(request):
        before = f"It was {request.received_on}. " if request.received_on else ""
        event = record(
            RequestEvent.RECEIPT_CORRECTED,
            case=request,
            by=by,
            text=before + reason,
            effective_on=received_on,
        )
        _start_clock(request, event)
        facts_of(request).apply_to(request)
        outbox.cancel(request.outgoing_mail.filter(purpose=Letter.REQUEST))


def record_reminder(request: Request, reminded_on: date, *, by: User) -> None:
    """A reminder that Borderdesk did not send: the neighbour's, or ours by another route."""
    check_reminder_day(reminded_on, running_clock(request).received_on)
    with updating(request):
        record(RequestEvent.REMINDED, case=request, by=by, effective_on=reminded_on)
        facts_of(request).apply_to(request)


def extend(request: Request, until: date, reason: str, *, by: User) -> None:
    """Both offices have agreed a later final day."""
    clock = running_clock(request)
    ordinary = clock.day(clock.periods.total_days)
    if not ordinary < until <= clock.day(10 * 365):
        message = _("An extension ends after %(date)s, and within ten years.") % {"date": ordinary}
        raise Refusal(message, field="until")
    with updating(request):
        text = f"The final day is {until}. {reason}"
        record(RequestEvent.EXTENDED, case=request, by=by, text=text, data={"until": until})
        request.extended_to = until


def strikable(request: Request) -> list[Event]:
    """The extensions and reminders that staff entered, and that still stand."""
    events = list(request.events.filter(kind__in=_BEARING_ON_ENTRIES))
    stopped = max((e.number for e in events if e.kind == RequestEvent.CLOCK_STOPPED), default=0)
    void, ours = struck_out(events), request.last_sent(Letter.REMINDER)
    return [
        each
        for each in events
        if each.kind in _ENTRIES and each.number > stopped and each.number not in void
        # What our own mail proves is no entry of staff's.
        if each.author_id or not (ours and ours.sent_on == each.effective_on)
    ]


def strike_out(request: Request, number: int, reason: str, *, by: User) -> None:
    """Count as if the extension or reminder of that entry of the record had never been made."""
    with updating(request):
        entry = next((each for each in strikable(request) if each.number == number), None)
        if entry is None:
            raise Refusal(_("Choose an extension or reminder that still stands."), field="number")
        day = entry.effective_on or entry.data["until"]
        text = f"Entry {number} ({entry.summary}, {day}). {reason}"
        record(RequestEvent.STRUCK_OUT, case=request, by=by, text=text, data={"event": number})
        facts_of(request).apply_to(request)


def stop_clock(request: Request, reason: str) -> None:
    """The request bounced, so it was never received."""
    with updating(request):
        record(RequestEvent.CLOCK_STOPPED, case=request, by=None, text=reason)
        request.clock_event = request.received_on = None
        request.reminder_sent_on = request.extended_to = None
        request.delivery_delayed = False
        earlier_forms.restore(request, None)


def note_delay(request: Request, reason: str) -> None:
    """The clock runs on, but silence will not count until staff confirm the day of receipt."""
    with updating(request):
        record(RequestEvent.DELAYED, case=request, by=None, text=reason)
        request.delivery_delayed = True


def _check_receipt(request: Request, received_on: date) -> None:
    version = request.version and version_on(received_on, request.version)
    if version and received_on < version.in_force_from:
        message = _("The arrangement was not in force before %(date)s.")
        raise Refusal(message % {"date": version.in_force_from}, field="received_on")
    if version and version.last_day and received_on > version.last_day:
        message = _("No arrangement between %(countries)s was in force on %(date)s.")
        names = {"countries": ", ".join(sorted(version.terms.countries)), "date": received_on}
        raise Refusal(message % names, field="received_on")
    replies = request.cells.filter(outcome__in=REPLIES, outcome_on__lt=received_on)
    if reply := replies.order_by("outcome_on").first():
        message = _("A reply dated %(date)s is on record, so the request had arrived by then.")
        raise Refusal(message % {"date": reply.outcome_on}, field="received_on")
    if request.events.filter(kind=RequestEvent.APPROVED).exists():
        written_on = Office.current().date_of(request.created_at)
        # A day in the future is a wrong clock's, and must not stand in the way of its correction.
        if received_on < written_on <= Office.current().today():
            message = _("The request was only written on %(date)s.") % {"date": written_on}
            raise Refusal(message, field="received_on")


def _start_clock(request: Request, event: Event) -> None:
    assert event.effective_on
    before = request.received_on
    request.clock_event, request.received_on = event, event.effective_on
    request.version = request.version and version_on(event.effective_on, request.version)
    request.delivery_delayed = False
    if before and before < event.effective_on:
        earlier_forms.restore(request, event.author)
    elif before != event.effective_on:
        # Its MODIFY notices had reached the neighbour by that day.
        replaced = earlier_forms.replaced_by(request)
        earlier_forms.replace(replaced, request, event.effective_on, event.author)
