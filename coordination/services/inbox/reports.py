"""Handles bounces and delay notices: marks our message, and stops or holds its request's clock."""

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.mail import automatic, refusals
from coordination.mail.parsing import Parsed, parse
from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.inbox import Filing, IncomingMessage, Nature
from coordination.models.office import Office
from coordination.models.outbox import DeliveryAttempt, OutgoingMail
from coordination.models.requests import Letter, Request
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES
from coordination.services import outbox
from coordination.services.delivery import MailEvent
from coordination.services.inbox import filing
from coordination.services.inbox.events import InboxEvent
from coordination.services.letters.kinds import all_kinds
from coordination.services.record import record, writing
from coordination.services.requests import timing
from coordination.services.requests.events import RequestEvent

BOUNCE_ALERT = "inbox/bounced"
_CAME_BACK = "It came back: "


def mail_reported_on(report: Parsed) -> OutgoingMail | None:
    """Only by its Message-ID. Anyone can quote a reference, and must not stop a clock by that."""
    ids = automatic.reported_ids(report)
    ours = OutgoingMail.objects.in_bulk(ids, field_name="message_id")
    return next((ours[each] for each in ids if each in ours), None)


def take(message: IncomingMessage, report: Parsed, mail: OutgoingMail, *, by: User | None) -> None:
    message.reports_on = mail
    message.save(update_fields=["reports_on"])
    if mail.case is None or mail.purpose == BOUNCE_ALERT:
        return  # It stays in the tray. An alert about an alert would never end.
    # Perhaps only one reader behind the address missed it, or nobody can say what happened.
    is_plain = message.nature != Nature.NOTICE and automatic.concerns_only(
        report, mail.to, sender=Office.current().email
    )
    if not is_plain and mail.purpose not in all_kinds():
        return  # Nothing rests on an alert to staff.
    filed = filing.file(message, mail.case, Filing.Ground.THREAD, by=by)
    # Staff may yet record an unsent letter as sent, though this report says that it never arrived.
    if not is_plain or (mail.is_unsent and mail.purpose in all_kinds()):
        return  # Unread, it holds silence until an officer has judged it.
    if message.nature == Nature.DELAY and _delivery_sets_the_final_day(mail):
        return  # Unread, it holds silence until staff have seen to the reminder's day.
    _apply(filed, mail, automatic.diagnosis(report), by=None)


def reportable_mail(case: Case) -> QuerySet[OutgoingMail]:
    """The case's letters that went, and so can have come back. Alerts to staff are none."""
    return case.outgoing_mail.filter(state=OutgoingMail.State.SENT, purpose__in=all_kinds())


def confirm(filed: Filing, mail: OutgoingMail, *, by: User) -> None:
    """An officer says which of our messages a report is about."""
    with writing():
        filed.refresh_from_db()
        if not filed.is_unread or mail.case_id != filed.case_id:
            raise Refusal(_("This message has already been dealt with."))
        _apply(filed, mail, automatic.diagnosis(parse(filed.message.file.read())), by=by)


def retry_bounced_reminders() -> None:
    """Queues again each reminder that came back because our own account was refused.

    A step of the sweep. Only once a day, since each try that fails adds to the case's record.
    """
    failed = OutgoingMail.objects.filter(purpose=Letter.REMINDER, state=OutgoingMail.State.FAILED)
    for mail in failed.all():
        office, last = Office.current(), mail.attempts.order_by("pk").last()
        if not (last and last.answer.startswith(_CAME_BACK)):
            continue
        is_our_fault = refusals.blames_the_sender(last.answer.removeprefix(_CAME_BACK))
        if is_our_fault and office.date_of(last.made_at) != office.today():
            with writing():
                this = failed.filter(pk=mail.pk)
                if this.update(state=OutgoingMail.State.WAITING, next_attempt_at=timezone.now()):
                    text = f"To {mail.to}: {mail.subject}"
                    record(MailEvent.RETRIED, case=mail.case, by=None, text=text)


def _delivery_sets_the_final_day(mail: OutgoingMail) -> bool:
    if mail.purpose != Letter.REMINDER:
        return False
    return Request.objects.get(outgoing_mail=mail).periods.strict_reminder


def _apply(filed: Filing, mail: OutgoingMail, diagnosis: str, *, by: User | None) -> None:
    request = Request.objects.filter(pk=mail.case_id).first() if mail.case_id else None
    about = f"To {mail.to}: {mail.subject}\n{diagnosis}"
    if not _still_matters(mail, filed.message, request):
        finding = "It concerns a sending on which nothing rests any more."
    elif filed.message.nature == Nature.DELAY:
        finding = "The mail server is still trying."
        if request and mail.purpose == Letter.REQUEST and not request.delivery_delayed:
            timing.note_delay(request, about)
    else:
        finding = "The message is marked as failed."
        _fail(mail, diagnosis, about, filed.message, by)
    filing.mark_read(filed, finding, by=by)


def _still_matters(mail: OutgoingMail, report: IncomingMessage, request: Request | None) -> bool:
    if mail.state != OutgoingMail.State.SENT:
        return False
    # A retry goes under the same Message-ID, so a report of the first try names it too.
    retries = mail.attempts.filter(accepted=True)[1:]
    if any(report.arrived_at < each.made_at.replace(microsecond=0) for each in retries):
        return False
    if request is None or mail.purpose not in (Letter.REQUEST, Letter.REMINDER):
        return True
    if mail != request.last_sent(Letter(mail.purpose)):
        return False
    if mail.purpose == Letter.REMINDER:
        given = request.events.filter(kind=RequestEvent.REMINDED).last()
        return bool(request.reminder_sent_on and given and given.author_id is None)
    # Staff's word that it arrived, or the neighbour's reply, outweighs any report.
    rests_on_mail = request.clock_event and request.clock_event.kind == RequestEvent.RECEIVED
    return bool(rests_on_mail) and not request.cells.filter(outcome__in=REPLIES).exists()


def _fail(
    mail: OutgoingMail, diagnosis: str, about: str, bounce: IncomingMessage, by: User | None
) -> None:
    mail.state, mail.sent_on = OutgoingMail.State.FAILED, None
    mail.save()
    DeliveryAttempt.objects.create(mail=mail, accepted=False, answer=_CAME_BACK + diagnosis)
    record(InboxEvent.BOUNCED, case=mail.case, by=by, text=about)
    if kind := all_kinds().get(mail.purpose):
        kind.bounced(mail)
    context = {"mail": mail, "diagnosis": diagnosis}
    outbox.tell_staff(BOUNCE_ALERT, context, case=mail.case, occasion=bounce.pk)
