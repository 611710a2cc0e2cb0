"""One cell: where it stands, what was agreed, and its history."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from coordination.models.cell_lists import CellList
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.rules.cells import ITEMS
from coordination.rules.changes import changed_items
from coordination.rules.columns import heading_of
from coordination.rules.standing import Standing
from coordination.services.cell_lists.listing import gone_from
from coordination.services.operators import rights_warnings
from coordination.services.register.finding import with_pk
from coordination.services.requests.suppressing import suppress
from coordination.web.forms import ParagraphField
from coordination.web.pages import Act, Page, Route


class Compared(NamedTuple):
    heading: str
    before: Any
    now: Any
    pending: Any = None


class OnCell(Route):
    @cached_property
    def registered(self) -> RegisteredCell:
        related = "evidence__version", "basis__evidence", "pending__evidence", "holder"
        return get_object_or_404(with_pk(self.kwargs["pk"]).select_related(*related))

    @property
    def back_url(self) -> str:
        return self.registered.get_absolute_url()


class CellPage(OnCell, Page):
    template_name = "register/cell.html"

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.registered.cell_id, self.registered.site_name)))

    @cached_property
    def rights_warning(self) -> str:
        return rights_warnings([self.registered.named(self.registered.cell)])[0]

    def may_be_requested(self) -> bool:
        cell = self.registered
        is_settled = cell.pending_id or cell.standing == Standing.SUPPRESSED
        is_home = cell.country == Office.current().country
        return is_home and cell.evidence.can_be_requested and (cell.needs_request or not is_settled)

    def data(self) -> list[Compared]:
        """Each item that is given now, in the version that stands, or in a pending change."""
        cell, basis = self.registered, self.registered.basis
        before = (basis.agreed_cell or basis.evidence.cell) if basis else cell.cell
        now = cell.named(cell.cell)
        pending = cell.pending_change.evidence.cell if cell.pending_change else now
        # An operator's new name is no change to the cell.
        versions = [replace(each, operator=cell.operator) for each in (before, now, pending)]
        return [
            Compared(heading_of(item), *(getattr(each, item) for each in versions))
            for item in ITEMS
            if not all(each.is_blank(item) for each in versions)
        ]

    @cached_property
    def gone_from(self) -> CellList | None:
        return gone_from([self.registered]).get(self.registered.pk)

    def other_names(self) -> list[str]:
        names = self.registered.other_names.exclude(cell_id=self.registered.cell_id)
        return list(dict.fromkeys(names.values_list("cell_id", flat=True)))

    @cached_property
    def coordinations(self) -> list[Coordination]:
        rows = self.registered.coordinations.select_related("evidence", "requested__request")
        return list(rows.prefetch_related("requested__request__decisions__file"))

    def history(self) -> list[tuple[RegisterEntry, list[Compared]]]:
        """Newest first, each with the items that it changed."""
        entries = list(self.registered.entries.select_related("evidence", "author"))
        history = []
        for earlier, entry in zip(entries[:1] + entries, entries, strict=False):
            before, now = earlier.evidence.cell, entry.evidence.cell
            changes = [
                Compared(heading_of(column), getattr(before, column), getattr(now, column))
                for column in changed_items(before, now)
            ]
            history.append((entry, changes))
        return history[::-1]


class ReasonForm(forms.Form):
    reason = ParagraphField(label=_("Reason"), max_length=1000)


class Suppress(OnCell, Act):
    intro = _(
        "For a cell that is out of service. Its history is kept, and a later list that holds it "
        "restores it. A request that still holds it no longer does, and only then is the "
        "neighbour told."
    )
    form_class = ReasonForm
    button = _("Suppress the cell")

    @property
    def title(self) -> str:
        return _("Suppress %(cell)s") % {"cell": self.registered}

    def perform(self, data: dict[str, Any]) -> None:
        suppress(self.registered, data["reason"], by=self.user)
