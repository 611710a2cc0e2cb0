"""Letters that a colleague has left for an approver."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.cases import Case
from coordination.models.letters import Cover
from coordination.services import letters
from coordination.services.attention.item import Item, Risk

# Their drafts have lines of their own, with or without a cover.
_LISTED_ELSEWHERE = (Case.Kind.REQUEST, Case.Kind.AMENDMENT)


def items(today: date) -> Iterator[Item]:
    covers = Cover.objects.exclude(submitted_by=None).exclude(case__kind__in=_LISTED_ELSEWHERE)
    submitted = list(covers.select_related("case", "submitted_by"))
    waiting = set(letters.awaiting()) if submitted else set()
    for cover in submitted:
        if (cover.case_id, cover.purpose, None) in waiting:
            yield Item(
                risk=Risk.HELD_UP,
                title=f"{cover.case}: {letters.kind_of(cover.purpose).title}",
                detail=_("%(name)s has left it for an approver.") % {"name": cover.submitted_by},
                action=_("Check and send"),
                url=reverse("letter-page", args=[cover.case_id, *cover.purpose.split("/")]),
                role=Role.APPROVER,
                in_digest=True,
            )
