"""Lets staff enter the reply to an old request before its silence is acted on."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import Request
from coordination.services.consequences import Consequences
from coordination.web.pages import Act

_ANSWERED = "was_answered"


class RecordsRequest(Act):
    """An act that records a request whose reminder or final day may already be past."""

    @property
    def was_answered(self) -> bool:
        return _ANSWERED in self.request.POST

    def other_way(self, consequences: Consequences) -> tuple[str, str] | None:
        concerned = {each.case_id for each in consequences.letters}
        concerned |= {each.cell.request_id for each in consequences.changes}
        is_overdue = not concerned.isdisjoint(consequences.opened)
        return (_ANSWERED, str(_("It was answered: enter the reply first"))) if is_overdue else None

    def page_of(self, request: Request) -> str:
        return reverse(
            "request-reply" if self.was_answered else "request-detail", args=[request.pk]
        )
