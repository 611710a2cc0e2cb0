"""Every list filters, searches, sorts and exports in the same way."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

import django_filters
import django_tables2
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django_filters.views import FilterView

from coordination.formats.spreadsheets import write_csv, write_xlsx
from coordination.models.accounts import Role
from coordination.models.base import matching
from coordination.web.downloads import download
from coordination.web.pages import Route
from coordination.web.paging import RowPaginator

WRITERS = {"csv": write_csv, "xlsx": write_xlsx}


class Link(NamedTuple):
    label: Any
    url_name: str
    role: Role = Role.OFFICER


class SearchFilter(django_filters.CharFilter):
    """Finds every word of the query in a folded column."""

    def __init__(self, field_name: str = "search_text", **options: Any) -> None:
        super().__init__(field_name, **{"label": _("Search")} | options)

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        return qs.filter(matching(value or "", self.field_name))


class LabelFilter(django_filters.ChoiceFilter):
    """Chooses among the members of one of the rules' enums, in the reader's language."""

    def __init__(self, enum: type[StrEnum], **options: Any) -> None:
        def choices() -> list[tuple[str, str]]:
            return [(each.value, getattr(each, "label", each.value)) for each in enum]

        super().__init__(choices=choices, **options)


class ListPage(Route, django_tables2.SingleTableMixin, FilterView):
    template_name = "list.html"
    table_pagination = {"paginator_class": RowPaginator}
    title: Any
    intro: Any = ""
    when_empty: Any = _("There is nothing here yet.")
    links: Sequence[Link] = ()
    export_formats: Sequence[str] = ("xlsx", "csv")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        wanted = request.GET.get("export")
        if wanted not in self.export_formats:
            return super().get(request, *args, **kwargs)
        self.object_list = self.get_filterset(self.get_filterset_class()).qs
        return download(*self.export(str(wanted)))

    def export(self, wanted: str) -> tuple[str, bytes]:
        """The file's name and content, for all that the filters let through."""
        header, *rows = self.export_rows()
        return f"{slugify(self.title)}.{wanted}", WRITERS[wanted](header, rows)

    def export_rows(self) -> Iterable[Sequence[Any]]:
        """The header first."""
        return self.get_table(**self.get_table_kwargs()).as_values()
