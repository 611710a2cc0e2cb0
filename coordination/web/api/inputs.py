"""What every operation's input has in common."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from ninja import UploadedFile
from ninja.pagination import LimitOffsetPagination, paginate
from pydantic import BaseModel, ConfigDict, Field, field_validator

from coordination.formats.limits import MEGABYTE, check_size
from coordination.models.base import matching
from coordination.rules.faults import BadInput, Fault
from coordination.web.forms import LARGEST_UPLOAD_MB

T = TypeVar("T")
Upload = tuple[str, bytes]

LARGEST_PAGE = 200

Id = Annotated[int, Field(ge=1, lt=2**63)]
Paragraph = Annotated[str, Field(max_length=10_000)]
Reason = Annotated[Paragraph, Field(min_length=1)]


class Input(BaseModel):
    """A misspelt name is refused: ignored, it could drop a condition or an `edition`."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    @field_validator("*")
    @classmethod
    def _without_nul(cls, value: Any) -> Any:
        if isinstance(value, str) and "\0" in value:
            raise ValueError("Text cannot hold the character NUL.")
        return value


class Filters(Input):
    """Each field but `q` is a lookup, under its serialisation alias if it has one."""

    model_config = ConfigDict(use_enum_values=True)

    q: str = Field("", description="Words that must all occur, whatever their case or accents.")

    def matching(self) -> Q:
        return matching(self.q)

    def narrow(self, rows: QuerySet) -> QuerySet:
        wanted = self.model_dump(exclude={"q"}, exclude_none=True, by_alias=True)
        return rows.filter(self.matching(), **wanted)


class Paging(LimitOffsetPagination):
    class Input(LimitOffsetPagination.Input):
        limit: int = Field(50, ge=1, le=LARGEST_PAGE)
        offset: int = Field(0, ge=0, lt=2**31)

    def paginate_queryset(
        self, queryset: QuerySet, pagination: Any, request: HttpRequest, **params: Any
    ) -> Any:
        """Ninja drops a query's unknown names, and a misspelt filter would let everything pass."""
        known = {*dict(pagination), *dict(params.get("filters", ()))}
        if unknown := [name for name in request.GET if name not in known]:
            raise BadInput(Fault("This list has no such filter.", name) for name in unknown)
        return super().paginate_queryset(queryset, pagination, request, **params)


paged = paginate(Paging, max_limit=LARGEST_PAGE)


def read_upload(file: UploadedFile, most_bytes: int = LARGEST_UPLOAD_MB * MEGABYTE) -> Upload:
    name, content = file.name or "file", file.read(most_bytes + 1)
    check_size(content, name, most_bytes)
    return name, content


def chosen(ids: Sequence[int], among: Mapping[int, T], field: str) -> list[T]:
    """The objects that a JSON list names, or a fault for each ID that is unknown or repeated."""
    faults, seen = [], set()
    for row, each in enumerate(ids, 1):
        if each not in among:
            faults.append(Fault(f"There is none with the ID {each} here.", field, row))
        elif each in seen:
            faults.append(Fault(f"The ID {each} is given twice.", field, row))
        seen.add(each)
    if faults:
        raise BadInput(faults)
    return [among[each] for each in ids]
