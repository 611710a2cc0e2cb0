from collections.abc import Iterable
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.models.complaints import Complaint
from coordination.rules.interference import Stage
from coordination.services.attention.item import Item, Risk

# The office's own timer: Article 15 sets none.
QUIET_DAYS = 14


def items(today: date) -> Iterable[Item]:
    for complaint in Complaint.objects.exclude(stage=Stage.CLOSED).order_by("last_step_on"):
        title = f"{complaint.reference}: {complaint.subject}"
        quiet_days = (today - complaint.last_step_on).days
        if not complaint.is_outgoing and complaint.acknowledged_on is None:
            yield Item(
                risk=Risk.HELD_UP,
                title=title,
                detail=_("The neighbour's report of interference has not been acknowledged."),
                action=_("Acknowledge"),
                url=reverse("complaint-acknowledge", args=[complaint.pk]),
                in_digest=True,
                case_id=complaint.pk,
            )
        elif quiet_days >= QUIET_DAYS:
            yield Item(
                risk=Risk.ROUTINE,
                title=title,
                detail=_("This interference case has not moved since %(date)s.")
                % {"date": complaint.last_step_on},
                action=_("Open the case"),
                url=complaint.get_absolute_url(),
                in_digest=quiet_days % QUIET_DAYS == 0,
                case_id=complaint.pk,
            )
