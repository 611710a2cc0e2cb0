"""A request's page: its clock, cells, decisions and timeline."""

from typing import Any

from django.utils import timezone

from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Hold, Letter, Request
from coordination.services import counter_proposals
from coordination.services.incoming.answering import prepared
from coordination.services.incoming.nearby import NEARBY_KM
from coordination.services.incoming.study import weighed
from coordination.services.requests import annulling
from coordination.services.requests.history import exchange_of
from coordination.services.requests.holds import possible_replies
from coordination.web.pages import OnCase, Page
from coordination.web.requests.clock_bar import ClockBar


class RequestDetail(OnCase[Request], Page):
    model = Request
    template_name = "requests/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case, today = self.case, timezone.localdate()
        clock = case.clock
        decisions = case.decisions.select_related("file").prefetch_related("letters__file")
        cells = case.cells_with_evidence()
        if case.is_outgoing:
            holding = possible_replies(case) if case.hold == Hold.UNREAD_MESSAGE else []
            # Those on the case itself are shown as on any case.
            kwargs["holding"] = [x for x in holding if not x.filings.filter(case=case).exists()]
            tried = case.outgoing_mail.filter(
                purpose=Letter.REQUEST, state=OutgoingMail.State.FAILED
            )
            kwargs["was_tried"] = tried.exists
            kwargs["countered"] = counter_proposals.open_cells(cells)
        elif not case.is_closed:
            kwargs["studies"] = weighed(case, [cell for cell in cells if cell.is_pending])
            kwargs["nearby_km"] = NEARBY_KM
            kwargs["is_urgent"] = clock and clock.is_nearly_over(today)
            kwargs["is_prepared"] = bool(prepared(case))
        return super().get_context_data(
            case=case,
            today=today,
            clock=clock,
            bar=ClockBar.of(clock, case.closed_on or today) if clock else None,
            terms=case.terms,
            cells=cells,
            exchange=exchange_of(case),
            is_misdated=annulling.cells_ahead(cells) or annulling.reminder_is_ahead(case),
            consultations=case.consultations.select_related("operator", "mail"),
            decisions=decisions.order_by("-number"),
            **kwargs,
        )
