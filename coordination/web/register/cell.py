"""One cell: where it stands, what was agreed, and its history."""

from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.rules.cells import ITEMS
from coordination.rules.changes import changed_items
from coordination.rules.columns import heading_of
from coordination.rules.standing import Standing
from coordination.services.operators import rights_warnings
from coordination.services.register.standing import suppress_one
from coordination.web.forms import ParagraphField
from coordination.web.pages import Act, Page, Route


class Compared(NamedTuple):
    heading: str
    before: Any
    now: Any


class OnCell(Route):
    @cached_property
    def registered(self) -> RegisteredCell:
        cells = RegisteredCell.objects.select_related("evidence__version", "basis__evidence")
        return get_object_or_404(cells, pk=self.kwargs["pk"])


class CellPage(OnCell, Page):
    template_name = "register/cell.html"

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.registered.cell_id, self.registered.site_name)))

    @cached_property
    def rights_warning(self) -> str:
        return rights_warnings([self.registered.cell])[0]

    def may_be_requested(self) -> bool:
        cell = self.registered
        settled = (Standing.PENDING, Standing.SUPPRESSED)
        is_home = cell.country == Office.current().country
        return (
            is_home
            and cell.margin_db is not None
            and (cell.needs_request or cell.standing not in settled)
        )

    def data(self) -> list[Compared]:
        """Each item that is declared now, or was in the version that the standing rests on."""
        now, basis = self.registered.cell, self.registered.basis
        before = (basis.agreed_cell or basis.evidence.cell) if basis else now
        return [
            Compared(heading_of(column), getattr(before, column), getattr(now, column))
            for column in ITEMS
            if not (before.is_blank(column) and now.is_blank(column))
        ]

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
        "restores it. The neighbour is not told."
    )
    form_class = ReasonForm
    button = _("Suppress the cell")

    @property
    def title(self) -> str:
        return _("Suppress %(cell)s") % {"cell": self.registered}

    @property
    def back_url(self) -> str:
        return self.registered.get_absolute_url()

    def perform(self, data: dict[str, Any]) -> None:
        suppress_one(self.registered, data["reason"], by=self.user)
