from collections.abc import Iterator
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.models.outbox import OutgoingMail
from coordination.services import outbox
from coordination.services.attention.item import Item, Risk

STUCK_AFTER = timedelta(minutes=30)


def items(today: date) -> Iterator[Item]:
    for mail in outbox.unsent().exclude(case=None).defer("body"):
        names = {"to": mail.to}
        if mail.state == OutgoingMail.State.FAILED:
            detail, action = _("It did not reach %(to)s.") % names, _("See why")
        elif not outbox.can_send():
            detail = _("No mail server is set up: send it to %(to)s yourself.") % names
            action = _("Send by hand")
        elif timezone.now() - mail.queued_at > STUCK_AFTER:
            detail, action = _("The mail server has not taken it for %(to)s.") % names, _("See why")
        else:
            continue
        yield Item(
            risk=Risk.NOT_DELIVERED,
            title=mail.subject,
            detail=detail,
            action=action,
            url=mail.get_absolute_url(),
            in_digest=True,
        )
