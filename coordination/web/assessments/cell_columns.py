"""What the tables of a list's results and of the register share."""

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.services.register.finding import searched
from coordination.web.lists import SearchFilter
from coordination.web.templatetags.desk import decibels

NUMBER = {"cell": {"class": "number"}}


class MarginColumn(tables.Column):
    """Cells without figures come last in either order, on either database."""

    def __init__(self) -> None:
        super().__init__(_("Margin (dB)"), attrs=NUMBER)

    def render(self, value: float) -> str:
        return ("+" if value > 0 else "") + decibels(value)

    def order(self, queryset: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        direction = F("margin_db").desc if is_descending else F("margin_db").asc
        return queryset.order_by(direction(nulls_last=True), "pk"), True


class CellSearch(SearchFilter):
    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        return qs.filter(searched(value or ""))
