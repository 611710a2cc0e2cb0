"""What every kind of case has: an edition, a timeline and comments."""

from base64 import b64decode
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Schema, Status, UploadedFile
from pydantic import field_validator

from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.files import is_rehearsal
from coordination.services import cases
from coordination.services.sweep import follow_up
from coordination.web.api.access import OFFICER, VIEWER, Call, Router
from coordination.web.api.files import FileOut
from coordination.web.api.inputs import Filters, Input, Paragraph, paged, read_upload

C = TypeVar("C", bound=Case)

router = Router(tags=["Any case"])


class CaseOut(Schema):
    id: int
    reference: str
    edition: int = Field(description="Grows with each change. Give it back with an action.")
    neighbour: str
    created_at: datetime
    page: str = Field(validation_alias="get_absolute_url", description="Its path in the browser.")


class CaseFilters(Filters):
    reference: str | None = None
    neighbour: str | None = None


class Action(Input):
    edition: int | None = Field(
        None, ge=0, lt=2**31, description="As you last read it. If the case has changed since: 409."
    )

    def arguments(self) -> dict[str, Any]:
        """For the service, whose parameters the fields are named after."""
        return {name: value for name, value in self if name != "edition"}


class Attachment(Input):
    name: str = Field(min_length=1, max_length=255)
    content: str = Field(min_length=1, description="The file's bytes in Base64.")

    @field_validator("content")
    @classmethod
    def _is_base64(cls, content: str) -> str:
        b64decode(content, validate=True)
        return content


class ActionWithFiles(Action):
    files: list[Attachment] = Field([], max_length=20)

    def arguments(self) -> dict[str, Any]:
        arguments = super().arguments()
        uploads = [(each.name, b64decode(each.content)) for each in arguments.pop("files")]
        return arguments | {"uploads": uploads}


@contextmanager
def acting_on(model: type[C], id: int, action: Action) -> Iterator[C]:
    """The case as the caller last saw it. Afterwards, its letters and decision go at once."""
    case = get_object_or_404(model, pk=id)
    if action.edition is not None:
        case.edition = action.edition
        cases.check_edition(case)
    yield case
    if not is_rehearsal():
        follow_up(case)


class EventOut(Schema):
    number: int
    kind: str
    summary: str
    text: str
    data: dict[str, Any]
    effective_on: date | None
    author_name: str
    recorded_at: datetime
    files: list[FileOut]
    digest: str


class CommentIn(Input):
    text: Paragraph = ""


@router.get("/cases/{int:id}/timeline", auth=VIEWER, response=list[EventOut])
@paged
def list_timeline(request: Call, id: int) -> QuerySet[Event]:
    """Oldest first. `id` is that of a request, an operator arrangement or an interference case."""
    return get_object_or_404(Case, pk=id).events.prefetch_related("files")


@router.post("/cases/{int:id}/comments", auth=OFFICER, response={201: EventOut})
def comment(
    request: Call, id: int, data: Form[CommentIn], files: File[list[UploadedFile] | None] = None
) -> Status[Event]:
    """Text, files or both, for the office's own file. Nothing is sent."""
    case, uploads = get_object_or_404(Case, pk=id), list(map(read_upload, files or ()))
    return Status(201, cases.comment(case, data.text, uploads, by=request.auth))
