"""Lists of any size, which are stored and assessed in the background."""

from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Query, Schema, Status, UploadedFile
from pydantic import field_validator

from coordination.formats.limits import MOST_FILE_BYTES
from coordination.models.cell_lists import CellList, ListedCell
from coordination.rules.cell_checks import MOST_CHARACTERS, text_problem
from coordination.rules.changes import Change
from coordination.services.cell_lists import chunks, listing, loading
from coordination.web.api.access import OFFICER, VIEWER, Call, Router
from coordination.web.api.assessing import ColumnsIn
from coordination.web.api.cell_schemas import Assessed
from coordination.web.api.errors import FaultOut
from coordination.web.api.files import FileOut
from coordination.web.api.inputs import Filters, paged, read_upload
from coordination.web.api.register import CellFilters

router = Router(tags=["Cell lists"])


class CellListIn(ColumnsIn):
    operator: str = Field("", description="For rows that name none.")
    is_trial: bool = Field(False, description="Leave the register as it is.")
    ask_again: bool = Field(False, description="Set aside earlier answers about the columns.")

    @field_validator("operator")
    @classmethod
    def _fits(cls, name: str) -> str:
        if problem := text_problem(name, MOST_CHARACTERS["operator"]):
            raise ValueError(problem)
        return name


class CellListOut(Schema):
    id: int
    name: str
    created_at: datetime
    is_trial: bool
    operator_names: list[str]
    size: int
    assessed: int
    is_finished: bool
    has_stopped: bool = Field(description="Assessing failed. Try again on the list's page.")
    file: FileOut | None
    page: str = Field(validation_alias="get_absolute_url")


class CellListDetail(CellListOut):
    warnings: list[FaultOut]


class ListedCellOut(Assessed):
    change: Change = Field(description="Against the register, when the list was loaded.")
    registered_id: int | None


class ResultFilters(CellFilters):
    needs_request: bool | None = Field(
        None, exclude=True, description="Needs coordination that no request or agreement covers."
    )
    change: Change | None = None


def _lists() -> QuerySet[CellList]:
    stopped = Exists(chunks.given_up().filter(cell_list=OuterRef("pk")))
    return CellList.objects.select_related("file").annotate(has_stopped=stopped).order_by("pk")


@router.post("/cell-lists", auth=OFFICER, response={201: CellListDetail})
def load_cell_list(
    request: Call, file: File[UploadedFile], data: Form[CellListIn]
) -> Status[CellList]:
    """A small list comes back assessed. Ask for a large one again until `is_finished`."""
    name, content = read_upload(file, MOST_FILE_BYTES)
    upload = loading.Upload(name=name, content=content, **data.model_dump(exclude={"columns"}))
    loaded = loading.load(upload, answers=data.answers, by=request.auth)
    return Status(201, _lists().get(pk=loaded.pk))


@router.get("/cell-lists", auth=VIEWER, response=list[CellListOut])
@paged
def list_cell_lists(request: Call, filters: Query[Filters]) -> QuerySet[CellList]:
    return filters.narrow(_lists().defer("stored_warnings"))


@router.get("/cell-lists/{int:id}", auth=VIEWER, response=CellListDetail)
def get_cell_list(request: Call, id: int) -> CellList:
    return get_object_or_404(_lists(), pk=id)


@router.get("/cell-lists/{int:id}/results", auth=VIEWER, response=list[ListedCellOut])
@paged
def list_results(request: Call, id: int, filters: Query[ResultFilters]) -> QuerySet[ListedCell]:
    """In the file's order, as far as they have been assessed."""
    cell_list = get_object_or_404(CellList, pk=id)
    cells = filters.narrow(cell_list.cells.prefetch_related("evidence__version"))
    if filters.needs_request is None:
        return cells
    needy = listing.to_request(cell_list, cells)
    return needy if filters.needs_request else cells.exclude(pk__in=needy.values("pk"))
