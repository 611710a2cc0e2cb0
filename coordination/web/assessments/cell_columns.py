"""What the tables of a list's results and of the register share."""

from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from coordination.services.register.finding import searched
from coordination.web.lists import SearchFilter
from coordination.web.templatetags.desk import decibels

NUMBER = {"cell": {"class": "number"}}


class PartColumn(tables.Column):
    """Unlike TemplateColumn, it does not run the page's context processors for every cell."""

    def __init__(self, template: str, heading: Any, *order_by: str, **options: Any) -> None:
        order = {"order_by": (*order_by, "pk"), "orderable": bool(order_by)}
        super().__init__(heading, accessor="pk", **order, **options)
        self.template = template

    def render(self, record: Any, table: Any) -> str:
        return render_to_string(self.template, {"record": record, "table": table})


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
