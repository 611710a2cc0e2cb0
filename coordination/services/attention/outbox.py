from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import OuterRef, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.mail import smtp
from coordination.models.accounts import Role
from coordination.models.outbox import DeliveryAttempt, OutgoingMail
from coordination.models.paperwork import Paperwork
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk
from coordination.services.letters import kind_of, signing

STUCK_AFTER = timedelta(minutes=30)
SIGN_NOW = timedelta(days=7)


def items(today: date) -> Iterator[Item]:
    answers = DeliveryAttempt.objects.filter(mail=OuterRef("pk")).order_by("-pk").values("answer")
    unsent = outbox.unsent().exclude(case=None).defer("body")
    for mail in unsent.annotate(answer=Subquery(answers[:1])):
        if mail.state == OutgoingMail.State.UNSIGNED:
            yield _to_sign(mail, today)
            continue
        names = {"to": mail.to}
        is_held = mail.state == OutgoingMail.State.HELD
        if is_held:
            detail, action = _("It waits for an approver."), _("Check and send")
        elif mail.state == OutgoingMail.State.FAILED:
            detail, action = _("It is not known to have reached %(to)s.") % names, _("See why")
        elif not outbox.can_send():
            detail = _("No mail server is set up: send it to %(to)s yourself.") % names
            action = _("Send by hand")
        elif (mail.answer or "").startswith(smtp.OWN_ACCOUNT):
            detail = _("The mail server refuses our own account. It goes once that is mended.")
            action = _("See why")
        elif timezone.now() - mail.queued_at > STUCK_AFTER:
            detail, action = _("The mail server has not taken it for %(to)s.") % names, _("See why")
        else:
            continue
        yield Item(
            risk=Risk.HELD_UP if is_held else Risk.NOT_DELIVERED,
            role=Role.APPROVER if is_held else Role.OFFICER,
            title=mail.subject,
            detail=detail,
            action=action,
            url=mail.get_absolute_url(),
            in_digest=True,
            case_id=mail.case_id,
            author_id=mail.written_by_id,
        )
    for work in Paperwork.objects.exclude(purpose="").select_related("case"):
        if work.problem or timezone.now() - work.asked_at > STUCK_AFTER:
            yield _not_made(work)


def _to_sign(mail: OutgoingMail, today: date) -> Item:
    risk, detail = Risk.HELD_UP, _("It waits for a signature.")
    if moment := signing.goes_unsigned_at(mail):
        detail = _(
            "Until it leaves, we are silent. At noon on the final day it goes without a signature."
        )
        risk = Risk.ANSWER_UNSIGNED if moment.date() - today <= SIGN_NOW else Risk.DEADLINE_NEAR
    return Item(
        risk=risk,
        title=mail.subject,
        detail=detail,
        action=_("Sign the letter"),
        url=reverse("outbox-sign", args=[mail.pk]),
        due_on=moment.date() if moment else mail.last_day,
        in_digest=True,
        case_id=mail.case_id,
    )


def _not_made(work: Paperwork) -> Item:
    assert work.case
    why = work.problem or _("Its documents are late. Is `worker assessments` running?")
    return Item(
        risk=Risk.NOT_DELIVERED,
        title=f"{work.case}: {kind_of(work.purpose).title}",
        detail=f"{_('The approved letter was not sent.')} {why}",
        action=_("See why"),
        url=work.case.get_absolute_url(),
        in_digest=True,
        case_id=work.case_id,
    )
