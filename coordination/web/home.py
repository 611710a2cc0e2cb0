"""What needs me today?"""

from collections import Counter
from collections.abc import Collection
from datetime import timedelta
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.models.requests import Direction, Request
from coordination.rules.outcomes import Status
from coordination.services import team
from coordination.services.attention import needing_attention, to_approve
from coordination.services.attention.item import Item, Risk, Text
from coordination.web.pages import Page

HEADINGS = {
    Risk.ANSWER_UNSIGNED: _("Our answer must be signed now"),
    Risk.RIGHTS_ABOUT_TO_LAPSE: _("Our silence is about to count as consent"),
    Risk.NOT_DELIVERED: _("Not delivered"),
    Risk.UNREAD: _("Unread mail that may start or end a clock"),
    Risk.DEADLINE_NEAR: _("Deadlines drawing near"),
    Risk.HELD_UP: _("Waiting for a person"),
    Risk.ROUTINE: _("When you have time"),
}
MOST_LINES = 50
MOST_ENDING = 25
LOOK_AHEAD = timedelta(days=14)


class Group(NamedTuple):
    risk: int
    heading: Text
    shown: list[Item]
    size: int


class Home(Page):
    template_name = "home.html"
    title = _("What needs me today?")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        today = Office.current().today()
        work = needing_attention(today)
        tabs = {
            "all": work,
            "mine": [item for item in work if item.concerns(self.user)],
            "approve": to_approve(work, self.user),
        }
        tab = self._tab()
        listed = tabs[tab]
        sizes = Counter(item.risk for item in listed)
        most = None if "all" in self.request.GET else _fair_share(sizes.values())
        groups = [
            Group(risk.value, HEADINGS[risk], list(items)[:most], sizes[risk])
            for risk, items in groupby(listed, lambda item: item.risk)
        ]
        ours = Request.objects.filter(direction=Direction.OUTGOING, status=Status.OPEN)
        if tab == "mine":
            ours = ours.exclude(owner__in=team.present(today).exclude(pk=self.user.pk))
        ending = ours.filter(final_day__range=(today, today + LOOK_AHEAD)).order_by("final_day")
        return super().get_context_data(
            today=today,
            groups=groups,
            tab=tab,
            counts={name: len(items) for name, items in tabs.items()},
            is_away=self.user.is_away(today),
            is_new=not Case.objects.exists(),
            awaiting=ours.count(),
            ending=ending.only("kind", "reference", "sites", "final_day")[:MOST_ENDING],
            **kwargs,
        )

    def _tab(self) -> str:
        """The choice between "All" and "Mine" lasts for as long as the user is signed in."""
        if (chosen := self.request.GET.get("show")) in ("all", "mine"):
            self.request.session["home_tab"] = chosen
        if "approve" in self.request.GET:
            return "approve"
        return self.request.session.get("home_tab", "all")


def _fair_share(sizes: Collection[int]) -> int:
    """The most lines that a group may show, so that a long one pushes no other out of sight."""
    shares = range(MOST_LINES, 0, -1)
    return next(most for most in shares if sum(min(size, most) for size in sizes) <= MOST_LINES)
