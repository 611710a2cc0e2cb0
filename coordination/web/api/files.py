"""Stored files, and the decisions among them."""

from datetime import date

from django.db.models import Q, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from ninja import Field, Query, Schema

from coordination.models.base import matching
from coordination.models.decisions import Decision
from coordination.models.files import StoredFile
from coordination.web.api.access import VIEWER, Call, Router
from coordination.web.api.inputs import Filters, Id, paged
from coordination.web.downloads import stored_download

router = Router(tags=["Decisions and files"])

AS_BYTES = {
    "responses": {
        200: {"content": {"application/octet-stream": {"schema": {"format": "binary"}}}},
    }
}


class FileOut(Schema):
    id: int
    name: str
    size: int
    sha256: str
    url: str

    @staticmethod
    def resolve_url(file: StoredFile) -> str:
        return reverse("api:download_file", args=[file.pk])


class LetterOut(Schema):
    operator: str
    file: FileOut


class DecisionOut(Schema):
    id: int
    request_id: int
    reference: str = Field(validation_alias="request.reference")
    number: int = Field(description="Each supersedes the same request's lower numbers.")
    issued_on: date
    file: FileOut
    letters: list[LetterOut] = Field(description="Each home operator's own part.")


class DecisionFilters(Filters):
    request_id: Id | None = None
    issued_from: date | None = Field(None, serialization_alias="issued_on__gte")
    issued_to: date | None = Field(None, serialization_alias="issued_on__lte")

    def matching(self) -> Q:
        return matching(self.q, "request__search_text")


@router.get("/decisions", auth=VIEWER, response=list[DecisionOut])
@paged
def list_decisions(request: Call, filters: Query[DecisionFilters]) -> QuerySet[Decision]:
    decisions = Decision.objects.select_related("request", "file").prefetch_related("letters__file")
    return filters.narrow(decisions.order_by("pk"))


@router.get("/decisions/{int:id}/pdf", auth=VIEWER, response=None, openapi_extra=AS_BYTES)
def download_decision(request: Call, id: int) -> FileResponse:
    """The PDF as it was issued."""
    return stored_download(get_object_or_404(Decision, pk=id).file)


@router.get("/files/{int:id}", auth=VIEWER, response=None, openapi_extra=AS_BYTES)
def download_file(request: Call, id: int) -> FileResponse:
    return stored_download(get_object_or_404(StoredFile, pk=id))
