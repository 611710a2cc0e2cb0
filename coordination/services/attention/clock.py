"""What a wrong clock left in requests. A doubt about the date has a banner on every page."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.services.attention.item import Item, Risk
from coordination.services.requests.annulling import misdated


def items(today: date) -> Iterator[Item]:
    for pk, reference in misdated().values_list("pk", "reference"):
        yield Item(
            risk=Risk.RIGHTS_ABOUT_TO_LAPSE,
            title=reference,
            detail=_("An outcome or a reminder is dated in the future: the clock was wrong."),
            action=_("Annul it"),
            url=reverse_lazy("request-annul", args=[pk]),
            role=Role.APPROVER,
            in_digest=True,
            case_id=pk,
        )
