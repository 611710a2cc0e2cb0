"""Cuts a table into pages."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

ROWS_A_PAGE = 50


class RowPaginator(Paginator):
    def __init__(self, rows: Any, per_page: int) -> None:
        # Tables take `per_page` from the address, where it could be anything.
        super().__init__(rows, ROWS_A_PAGE)
        self.records = rows.data.data

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        if isinstance(self.records, QuerySet):
            page.object_list.data = _part_of(self.records, (page.number - 1) * ROWS_A_PAGE)
        return page


def _part_of(records: QuerySet, start: int) -> QuerySet:
    """Sorts the keys alone, so that whole rows and their annotations are read for one page only."""
    order = records.query.order_by or records.model._meta.ordering or ()
    # Without a last word on ties, PostgreSQL shows some rows on two pages and others on none.
    ordered = records.order_by(*order, "pk")
    return ordered.filter(pk__in=ordered.values("pk")[start : start + ROWS_A_PAGE])
