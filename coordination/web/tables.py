"""The table of a list, and the kinds of column that several tables share."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import django_tables2
from django.template.defaultfilters import date as formatted
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.html import strip_tags
from django.utils.text import capfirst

from coordination.web.templatetags.desk import badge, decibels


class Table(django_tables2.Table):
    def __init__(self, *args: Any, **options: Any) -> None:
        # Not in Meta, which tables do not inherit.
        super().__init__(*args, template_name="parts/table.html", **options)

    def body(self) -> Iterator[list[tuple[str, Any]]]:
        """Each row's cells with their attributes, which are worked out once for each column."""
        attributes = {}
        for place, column in enumerate(self.columns):
            td = column.attrs["td"]
            # On a phone the cells stack under the first, each beside its heading.
            td["data-label"] = capfirst(strip_tags(column.header)) if place else None
            attributes[column.name] = td.as_html()
        for row in self.paginated_rows:
            yield [(html, self._cell(row, name)) for name, html in attributes.items()]

    def _cell(self, row: Any, name: str) -> Any:
        column = self.columns[name].column
        # `get_cell` inspects the signature of `render` for every cell.
        if isinstance(column, PartColumn):
            return column.render(row.record, self)
        return row.get_cell(name)


class MomentColumn(django_tables2.Column):
    """Unlike DateTimeColumn, it does not compile a template for every cell."""

    def __init__(self, heading: Any = None) -> None:
        super().__init__(heading, attrs={"td": {"class": "nowrap"}})

    def render(self, value: datetime) -> str:
        return formatted(timezone.localtime(value), "SHORT_DATETIME_FORMAT")

    def value(self, value: datetime) -> str:
        return timezone.localtime(value).isoformat(" ", "seconds")


class PartColumn(django_tables2.Column):
    """Unlike TemplateColumn, it does not run the page's context processors for every cell."""

    def __init__(self, template: str, heading: Any, *order_by: str, **options: Any) -> None:
        order = {"order_by": (*order_by, "pk"), "orderable": bool(order_by)}
        super().__init__(heading, accessor="pk", **order, **options)
        self.template = template

    def render(self, record: Any, table: Any) -> str:
        return render_to_string(self.template, {"record": record, "table": table})


class BadgeColumn(django_tables2.Column):
    """A status in words. Exports hold its stable code."""

    def __init__(self, choices: Any, **options: Any) -> None:
        super().__init__(**options)
        self.choices = choices

    def render(self, record: Any, bound_column: Any) -> str:
        return badge(self.choices(self.value(record, bound_column)))

    def value(self, record: Any, bound_column: Any) -> str:
        # The `value` that tables would pass is already the label, where the field has choices.
        return str(django_tables2.A(bound_column.accessor).resolve(record))


class DecibelColumn(django_tables2.Column):
    def __init__(self, **options: Any) -> None:
        super().__init__(attrs={"cell": {"class": "number"}}, **options)

    def render(self, value: float) -> str:
        return decibels(value)

    def value(self, value: float) -> float:
        return round(value, 2)
