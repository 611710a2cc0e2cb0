"""Cuts a table into pages."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

ROWS_A_PAGE = 50
COUNTED_AHEAD = 2000
# The page number comes from the address, and a huge one would overflow the LIMIT of the count.
_LAST_PAGE = 10**9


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


class NearSightedPaginator(RowPaginator):
    """Stops counting some way past the page, for searches whose count would read a whole table."""

    more_than: int | None = None

    def page(self, number: int | str) -> Page:
        number = min(max(int(number), 1), _LAST_PAGE)
        horizon = (number - 1) * ROWS_A_PAGE + COUNTED_AHEAD
        self.count = self.records.order_by()[: horizon + 1].count()
        self.more_than = horizon if self.count > horizon else None
        return super().page(number)


def _part_of(records: QuerySet, start: int) -> QuerySet:
    """Sorts the keys alone, so that whole rows and their annotations are read for one page only."""
    order = records.query.order_by or records.model._meta.ordering or ()
    # Without a last word on ties, PostgreSQL shows some rows on two pages and others on none.
    ordered = records.order_by(*order, "pk")
    # Given a subquery in place of a list, PostgreSQL may test the filters on every row again.
    keys = list(ordered.values_list("pk", flat=True)[start : start + ROWS_A_PAGE])
    return ordered.filter(pk__in=keys)
