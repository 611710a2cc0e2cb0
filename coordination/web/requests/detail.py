from typing import Any

from django.utils import timezone

from coordination.models.requests import Request
from coordination.web.pages import OnCase, Page
from coordination.web.requests.clock_bar import ClockBar


class RequestDetail(OnCase[Request], Page):
    model = Request
    template_name = "requests/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case, today = self.case, timezone.localdate()
        clock = case.clock
        decisions = case.decisions.select_related("file").prefetch_related("letters__file")
        return super().get_context_data(
            case=case,
            today=today,
            clock=clock,
            bar=ClockBar.of(clock, case.closed_on or today) if clock else None,
            terms=case.version.terms,
            cells=case.cells_with_evidence(),
            decisions=decisions.order_by("-number"),
            **kwargs,
        )
