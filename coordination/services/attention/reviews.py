"""What our operators owe us, and the neighbour's counter-proposals that nobody has taken up."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.cases import Case
from coordination.models.requests import Direction, RequestedCell
from coordination.rules.outcomes import Outcome
from coordination.services import counter_proposals
from coordination.services.attention.item import Item, Risk, filled_in
from coordination.services.reviews.awaited import awaited

# After this a counter-proposal is taken as declined, and shows only on its request.
COUNTER_PROPOSAL_SHOWN = timedelta(days=30)

_MEND = _("%(operator)s owes us its mended cells by %(date)s.")
_VIEW = _("%(operator)s owes us its view by %(date)s.")


def items(today: date) -> Iterator[Item]:
    for each in awaited():
        detail = _MEND if each.case.kind == Case.Kind.LIST_REVIEW else _VIEW
        yield Item(
            risk=Risk.HELD_UP if each.answer_by < today else Risk.ROUTINE,
            title=each.case.reference,
            detail=filled_in(detail, {"operator": each.operator, "date": each.answer_by}),
            action=_("Open the case"),
            url=each.case.get_absolute_url(),
            due_on=each.answer_by,
            case_id=each.case.pk,
        )
    refused = RequestedCell.objects.filter(
        Q(max_erp_dbw__isnull=False) | ~Q(conditions={}),
        outcome=Outcome.REFUSED,
        outcome_on__gte=today - COUNTER_PROPOSAL_SHOWN,
        request__direction=Direction.OUTGOING,
    )
    cells = counter_proposals.open_cells(list(refused.select_related("request")))
    for request in dict.fromkeys(cell.request for cell in cells):
        yield Item(
            risk=Risk.HELD_UP,
            title=request.reference,
            detail=_("The neighbour's refusal comes with a counter-proposal."),
            action=_("Take it up"),
            url=reverse_lazy("request-counter", args=[request.pk]),
            case_id=request.pk,
        )
