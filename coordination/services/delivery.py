"""Sends the outbox, at least once: only a crash or a person repeats a message."""

import time
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.db.models import Q, TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.mail import smtp
from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.models.outbox import DeliveryAttempt, OutgoingMail
from coordination.models.requests import Letter
from coordination.rules.faults import Refusal
from coordination.services import background, outbox
from coordination.services.cases import check_not_future
from coordination.services.letters.kinds import all_kinds, last_day_to_leave
from coordination.services.record import record, writing
from coordination.services.timekeeping import doubts

State = OutgoingMail.State

# Longer than any one conversation with the server: see `smtp.BUDGET_S`.
CLAIM = timedelta(minutes=10)
LONGEST_BACK_OFF = timedelta(hours=1)
RECONNECT_PAUSE_S = 1.0
# A worker then leaves the rest to the next sweep, whose reminders would otherwise wait.
SENDING_S = 60.0

# After these the server has the message, or may have it.
_HANDED_OVER = (smtp.Result.ACCEPTED, smtp.Result.UNANSWERED)
# After these only a person sends it again.
_FINAL = (smtp.Result.REJECTED, smtp.Result.UNANSWERED)

_DEMO_ANSWER = smtp.ServerAnswer(smtp.Result.ACCEPTED, "Demo: shown here and sent to nobody.")


class MailEvent(TextChoices):
    SENT = "mail.sent", gettext_lazy("Message accepted by the mail server")
    SENT_BY_HAND = "mail.sent_by_hand", gettext_lazy("Message sent by hand")
    FAILED = "mail.failed", gettext_lazy("Message refused by the mail server")
    UNCONFIRMED = "mail.unconfirmed", gettext_lazy("Message not confirmed by the mail server")
    RETRIED = "mail.retried", gettext_lazy("Message queued again")
    CANCELLED = "mail.cancelled", gettext_lazy("Message cancelled")


def deliver_due(case: Case | None = None) -> None:
    """Send all that is due, or only what belongs to `case`. Reminders go first."""
    stop_at = time.monotonic() + SENDING_S
    due = OutgoingMail.objects.filter(state=State.WAITING, next_attempt_at__lte=timezone.now())
    due = due.alias(can_wait=~Q(purpose=Letter.REMINDER)).order_by("can_wait", "pk")
    for mail in due.filter(case=case) if case else due:
        if deliver(mail) in (smtp.Result.UNREACHABLE, smtp.Result.UNANSWERED):
            return
        if background.is_worker() and time.monotonic() > stop_at:
            return


def deliver(mail: OutgoingMail) -> smtp.Result | None:
    """None where it was not ours to send."""
    if not outbox.can_send():
        return None
    doubt = doubts.examine()
    if doubt and not (doubt.lets_reminders_go and mail.purpose == Letter.REMINDER):
        return None
    office = Office.current()
    this = OutgoingMail.objects.filter(pk=mail.pk)
    if mail.last_day and office.today() > mail.last_day:
        if not doubt:  # By the right date it may still be in time.
            outbox.cancel(this)
        return None
    if (kind := all_kinds().get(mail.purpose)) and kind.may_be_outdated(mail):
        return None
    now = timezone.now()
    # Of two senders that both saw the row as due, only one finds it so here.
    if not this.filter(state=State.WAITING, next_attempt_at__lte=now).update(
        next_attempt_at=now + CLAIM
    ):
        return None
    if settings.DEMO:
        answer = _DEMO_ANSWER
    else:
        answer = smtp.send(
            settings.EMAIL_URL, office.email, mail.to, mail.eml.read(), copies=mail.cc
        )
    _keep_answer_through_outages(mail, answer, office.today(), until=now + CLAIM)
    return answer.result


def record_sent_by_hand(mail: OutgoingMail, sent_on: date, *, by: User) -> None:
    check_not_future(sent_on, "sent_on")
    if sent_on < Office.current().date_of(mail.queued_at):
        raise Refusal(_("The message had not been written by then."), field="sent_on")
    with writing():
        _check_unsent(mail)
        if mail.state == State.HELD:
            raise Refusal(_("This letter waits for an approver."))
        if mail.state == State.UNSIGNED:
            raise Refusal(_("This letter waits for a signature."))
        _mark_sent(mail, sent_on, MailEvent.SENT_BY_HAND, by=by)


def retry(mail: OutgoingMail, *, by: User) -> None:
    with writing():
        mail.refresh_from_db()
        if mail.state != State.FAILED:
            raise Refusal(_("Only a message that failed can be queued again."))
        mail.state, mail.next_attempt_at = State.WAITING, timezone.now()
        mail.save()
        record(MailEvent.RETRIED, case=mail.case, by=by, text=_describe(mail))


def give_up(mail: OutgoingMail, reason: str, *, by: User) -> None:
    with writing():
        _check_unsent(mail)
        _check_not_our_only_word(mail)
        outbox.cancel(OutgoingMail.objects.filter(pk=mail.pk))
        record(MailEvent.CANCELLED, case=mail.case, by=by, text=f"{_describe(mail)}\n{reason}")


def _keep_answer_through_outages(
    mail: OutgoingMail, answer: smtp.ServerAnswer, today: date, *, until: datetime
) -> None:
    """Only this process knows of an acceptance. Were it dropped, the message would go again."""
    while True:
        try:
            return _keep_answer(mail, answer, today)
        except (OperationalError, InterfaceError):
            if answer.result not in _HANDED_OVER or timezone.now() >= until:
                raise
        connection.close()
        time.sleep(RECONNECT_PAUSE_S)


def _keep_answer(mail: OutgoingMail, answer: smtp.ServerAnswer, today: date) -> None:
    accepted = answer.result is smtp.Result.ACCEPTED
    with writing():
        mail.refresh_from_db()
        DeliveryAttempt.objects.create(mail=mail, accepted=accepted, answer=answer.text)
        if accepted and mail.state != State.SENT:
            _mark_sent(mail, today, MailEvent.SENT, by=None, answer=answer.text)
        elif answer.result in _FINAL and mail.state == State.WAITING:
            mail.state = State.FAILED
            mail.save()
            text = f"{_describe(mail)}\n{answer.text}"
            kind = MailEvent.UNCONFIRMED if answer.result in _HANDED_OVER else MailEvent.FAILED
            record(kind, case=mail.case, by=None, text=text)
        else:
            back_off = timedelta(minutes=2 ** min(mail.attempts.count() - 1, 10))
            mail.next_attempt_at = timezone.now() + min(back_off, LONGEST_BACK_OFF)
            mail.save()


def _mark_sent(
    mail: OutgoingMail, on: date, kind: MailEvent, *, by: User | None, answer: str = ""
) -> None:
    mail.state, mail.sent_on = State.SENT, on
    mail.save()
    # That an alert to staff went proves nothing about a case, so its timeline is spared it.
    if mail.case and (letter := all_kinds().get(mail.purpose)):
        record(
            kind,
            case=mail.case,
            by=by,
            text=_describe(mail),
            effective_on=on,
            data={"message_id": mail.message_id, "answer": answer, "url": mail.get_absolute_url()},
            files=[mail.eml],
        )
        letter.sent(mail)


def _check_unsent(mail: OutgoingMail) -> None:
    mail.refresh_from_db()
    if not mail.is_unsent:
        raise Refusal(_("This message is no longer waiting to be sent."))


def _check_not_our_only_word(mail: OutgoingMail) -> None:
    """Without its letter an answer stands on our record, while to the neighbour we are silent."""
    if mail.automatic or mail.state == State.HELD or mail.purpose not in all_kinds():
        return
    if (day := last_day_to_leave(mail)) and Office.current().today() <= day:
        raise Refusal(
            _(
                "Without this letter the neighbour takes our silence as consent. Send it, record "
                "that it went another way, or correct the answer on its request."
            )
        )


def _describe(mail: OutgoingMail) -> str:
    return f"To {mail.to}: {mail.subject}"


def __getattr__(name: str) -> object:
    """The tables that the first release offered here, read from the kinds of letter."""
    if name == "STAFF_LETTERS":
        alerts = ("lapsed", "warning")
        return {"requests/staff", "inbox/bounced", *(f"operator_arrangements/{a}" for a in alerts)}
    if name not in ("AFTER_SENDING", "AFTER_BOUNCING"):
        raise AttributeError(name)
    hook = "sent" if name == "AFTER_SENDING" else "bounced"
    return {purpose: getattr(kind, hook) for purpose, kind in all_kinds().items()}
