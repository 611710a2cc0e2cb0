"""Reading requests, opening them, and sending ours."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Query, Schema, Status, UploadedFile

from coordination.models.evidence import Evidence
from coordination.models.requests import Direction, Request
from coordination.rules import outcomes
from coordination.services.requests import drafts, opening, sending
from coordination.web.api.access import APPROVER, OFFICER, VIEWER, Call, Router
from coordination.web.api.cases import Action, CaseFilters, acting_on
from coordination.web.api.errors import FaultOut
from coordination.web.api.inputs import Id, Input, Paragraph, chosen, paged, read_upload
from coordination.web.api.request_schemas import RequestOut, requests_with_cells

router = Router(tags=["Requests"])


class RequestFilters(CaseFilters):
    direction: Direction | None = None
    status: outcomes.Status | None = None
    received_from: date | None = Field(None, serialization_alias="received_on__gte")
    received_to: date | None = Field(None, serialization_alias="received_on__lte")
    final_day_by: date | None = Field(None, serialization_alias="final_day__lte")


class DraftIn(Input):
    evidence: list[Id] = Field(
        max_length=opening.MOST_CELLS, description="Each cell's `evidence_id`."
    )


class UnderWayIn(Input):
    received_on: date
    reference: str = Field("", description="The one that both offices already use, if any.")
    reminded_on: date | None = None
    neighbour: str = Field("", max_length=3, description="Needed only if there are several.")


class Opened(Schema):
    request: RequestOut | None = Field(
        description="The new request, or else the first that the notices concern, if any."
    )
    warnings: list[FaultOut]


class LetterPreview(Schema):
    to: str
    subject: str
    body: str
    warnings: list[str]


class RequestPreview(LetterPreview):
    obstacles: list[str] = Field(description="Any of these stops the request from being sent.")


class SendIn(Action):
    note: Paragraph = Field("", description="Added to the covering text.")


class NewerDataIn(Action):
    keep: bool = Field(False, description="True keeps the draft's data, and lets it be sent.")


@router.get("/requests", auth=VIEWER, response=list[RequestOut])
@paged
def list_requests(request: Call, filters: Query[RequestFilters]) -> QuerySet[Request]:
    return filters.narrow(requests_with_cells())


@router.get("/requests/{int:id}", auth=VIEWER, response=RequestOut)
def get_request(request: Call, id: int) -> Request:
    return get_object_or_404(requests_with_cells(), pk=id)


@router.post("/requests", auth=OFFICER, response={201: list[RequestOut]})
def draft_requests(request: Call, data: DraftIn) -> Status[QuerySet[Request]]:
    """One draft for each arrangement that the home cells fall under. Nothing is sent.

    Cells in bands with no arrangement get a draft too, to the nearest neighbour with a contact.
    """
    evidence = chosen(data.evidence, Evidence.objects.in_bulk(data.evidence), "evidence")
    made = opening.draft_for_each_arrangement(evidence, by=request.auth)
    return Status(201, requests_with_cells().filter(pk__in=[each.pk for each in made]))


@router.post("/requests/under-way", auth=OFFICER, response={201: Opened})
def open_request_under_way(
    request: Call, file: File[UploadedFile], data: Form[UnderWayIn]
) -> Status[dict[str, Any]]:
    """Record a request whose clock already runs, of all the file's cells.

    MODIFY, SUPPRESS and WITHDRAW notices take effect on that day, and `warnings` says how.
    If its reminder or final day is past, the next sweep acts on that and writes to the neighbour.
    """
    case, warnings = opening.open_from_file(*read_upload(file), **dict(data), by=request.auth)
    return Status(201, {"request": case and get_request(request, case.pk), "warnings": warnings})


@router.get("/requests/{int:id}/preview", auth=VIEWER, response=RequestPreview)
def check_before_sending(request: Call, id: int) -> sending.Review:
    case = get_object_or_404(Request, pk=id)
    sending.check_unsent(case)
    return sending.review(case)


@router.post("/requests/{int:id}/newer-data", auth=OFFICER, response=RequestOut)
def bring_draft_up_to_date(request: Call, id: int, data: NewerDataIn) -> Request:
    """Takes the data that lists have given since the draft was made, and assesses it again."""
    with acting_on(Request, id, data) as case:
        (drafts.keep_drafted_data if data.keep else drafts.take_newer_data)(case, by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/send", auth=APPROVER, response=RequestOut)
def send_request(request: Call, id: int, data: SendIn) -> Request:
    """The clock starts when the mail has gone. Until then the status is `undelivered`."""
    with acting_on(Request, id, data) as case:
        sending.send(case, **data.arguments(), by=request.auth)
    return get_request(request, id)
