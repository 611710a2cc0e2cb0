"""Drafted letters of any kind that wait for an approver."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.cases import Case
from coordination.models.letters import Cover
from coordination.models.requests import Letter
from coordination.services import letters
from coordination.services.attention.item import Item, Risk

# Their lines count cells and days, and stand with their requests.
_LISTED_ELSEWHERE = (Letter.REQUEST, Letter.DECISION)


def items(today: date) -> Iterator[Item]:
    drafts = [
        (pk, purpose)
        for pk, purpose, held_mail in letters.awaiting()
        if held_mail is None and purpose not in _LISTED_ELSEWHERE
    ]
    cases = Case.objects.in_bulk([pk for pk, _purpose in drafts])
    covers = Cover.objects.filter(case__in=list(cases)).select_related("submitted_by")
    submitters = {(each.case_id, each.purpose): each.submitted_by for each in covers}
    for pk, purpose in drafts:
        if submitter := submitters.get((pk, purpose)):
            detail = _("%(name)s has left it for an approver.") % {"name": submitter}
        else:
            detail = _("It is drafted, and has not been sent.")
        yield Item(
            risk=Risk.HELD_UP,
            title=f"{cases[pk]}: {letters.kind_of(purpose).title}",
            detail=detail,
            action=_("Check and send"),
            url=reverse("letter-page", args=[pk, *purpose.split("/")]),
            role=Role.APPROVER,
            in_digest=submitter is not None,
            case_id=pk,
            author_id=submitter.pk if submitter else cases[pk].prepared_by_id,
        )
