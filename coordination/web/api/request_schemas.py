"""A request as JSON, alike in the API and in `list_requests`."""

from datetime import date

from django.db.models import Prefetch, QuerySet
from ninja import Field, Schema

from coordination.models.requests import Direction, Request, RequestedCell
from coordination.rules.outcomes import Outcome, Status
from coordination.web.api.cases import CaseOut


class RequestedCellOut(Schema):
    id: int = Field(description="Names the cell in this request's actions.")
    cell_id: str = Field(validation_alias="evidence.cell_id")
    site_name: str = Field(validation_alias="evidence.site_name")
    operator: str = Field(validation_alias="evidence.operator")
    evidence_id: int
    outcome: Outcome
    outcome_on: date | None
    outcome_text: str
    max_erp_dbw: float | None
    conditions: dict = Field(
        description="Further limits. With `refused`, all are a counter-proposal."
    )


class RequestOut(CaseOut):
    direction: Direction
    arrangement: str | None = Field(
        None,
        validation_alias="version.key",
        description="Its key. With none, the periods are our own and silence never counts.",
    )
    status: Status
    hold: str = Field(description="Why silence cannot be relied on yet, if the status is `held`.")
    received_on: date | None
    reply_due_on: date | None
    final_day: date | None
    reminder_sent_on: date | None
    extended_to: date | None
    closed_on: date | None
    cells: list[RequestedCellOut]


def requests_with_cells() -> QuerySet[Request]:
    unread = ("evidence__result", "evidence__stored_provenance")
    cells = RequestedCell.objects.select_related("evidence").defer(*unread)
    return Request.objects.order_by("pk").prefetch_related("version", Prefetch("cells", cells))
