"""Choosing cells for a request, alike in a list's results and in the register."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.services.cell_lists.listing import gone_from
from coordination.services.requests.opening import MOST_CELLS
from coordination.web.lists import ListPage


class TickColumn(tables.Column):
    """Only a home cell with figures can be requested."""

    def __init__(self) -> None:
        super().__init__(empty_values=(), orderable=False, attrs={"cell": {"class": "tick"}})

    @property
    def header(self) -> str:
        return format_html(
            '<input type="checkbox" class="form-check-input" data-tick-all="evidence" '
            'aria-label="{}">',
            _("Tick all on this page"),
        )

    def render(self, record: Any, table: Any) -> str:
        if record.country != table.home or not record.evidence.can_be_requested:
            return ""
        return format_html(
            '<input type="checkbox" class="form-check-input" name="evidence" value="{}" '
            'aria-label="{}"{}>',
            record.evidence_id,
            _("Request %(cell)s") % {"cell": record},
            " checked" if record.evidence_id in table.wanted else "",
        )


class Requesting:
    """A page whose template offers to request all that its filters let through."""

    def filtered(self) -> QuerySet:
        raise NotImplementedError

    def to_request(self, shown: QuerySet) -> QuerySet:
        """Those of the rows that still need a request."""
        raise NotImplementedError

    @cached_property
    def wanted(self) -> list[int]:
        """The evidence for as many of them, on any page, as one request holds."""
        rows = self.to_request(self.filtered())
        return list(rows.values_list("evidence_id", flat=True)[:MOST_CELLS])

    def wanted_inputs(self) -> str:
        """A loop in the template would take a fifth of the page's time."""
        inputs = (f'<input type="hidden" name="evidence" value="{pk:d}">' for pk in self.wanted)
        return mark_safe("".join(inputs))

    @cached_property
    def wanted_count(self) -> int:
        if len(self.wanted) < MOST_CELLS:
            return len(self.wanted)
        return self.to_request(self.filtered()).count()


class TickingPage(Requesting, ListPage):
    """Its table has a TickColumn named `tick`, and its template includes the ticking part."""

    def filtered(self) -> QuerySet:
        return self.object_list

    def registered_as(self, record: Any) -> RegisteredCell | None:
        return record

    def get_table_kwargs(self) -> dict[str, Any]:
        return {} if self.user.has_role(Role.OFFICER) else {"exclude": ["tick"]}

    def get_table(self, **options: Any) -> Any:
        table = super().get_table(**options)
        table.home = Office.current().country
        records = [row.record for row in table.paginated_rows]
        on_page = self.object_list.model.objects.filter(pk__in=[each.pk for each in records])
        table.wanted = set(self.to_request(on_page).values_list("evidence_id", flat=True))
        cells = [cell for each in records if (cell := self.registered_as(each))]
        gone = gone_from(cells)
        for record in records:
            record.gone_from = gone.get(getattr(self.registered_as(record), "pk", 0))
        return table
