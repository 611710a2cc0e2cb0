"""Follow-ups whose day has come. Each stays until someone marks it as done."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse_lazy
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from coordination.services.attention.item import Item, Risk
from coordination.services.follow_ups import outstanding


def items(today: date) -> Iterator[Item]:
    for each in outstanding().filter(effective_on__lte=today).select_related("case"):
        assert each.case
        yield Item(
            risk=Risk.DEADLINE_NEAR,
            title=each.case.reference,
            detail=Truncator(" ".join(each.text.split())).chars(300),
            action=_("Follow up"),
            url=reverse_lazy(f"{each.case.kind}-detail", args=[each.case_id]),
            due_on=each.effective_on,
            in_digest=True,
            case_id=each.case_id,
            author_id=each.author_id,
        )
