"""The table of a list's results, and its filters."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.models.base import folded
from coordination.models.cell_lists import CellList, ListedCell
from coordination.rules.changes import Change
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.listing import WARNINGS
from coordination.services.cell_lists.rows import worst_line
from coordination.web.assessments.cell_columns import NUMBER, CellSearch, MarginColumn
from coordination.web.assessments.ticking import TickColumn
from coordination.web.lists import LabelFilter
from coordination.web.tables import PartColumn, Table

WARNING_LABELS = {
    "flagged": _("Beyond what was requested or agreed"),
    "wrong_code": _("Code not allowed"),
    "outside_rights": _("Outside the operator's rights"),
}


class ResultTable(Table):
    tick = TickColumn()
    cell = PartColumn("assessments/cells/cell.html", _("Cell"), "search_text")
    verdict = PartColumn("assessments/cells/verdict.html", _("Verdict"), "verdict")
    margin_db = MarginColumn()
    border = PartColumn(
        "assessments/cells/border.html",
        _("Border, dB(µV/m)"),
        "evidence__border_dbuv_m",
        attrs=NUMBER,
    )
    inner = PartColumn(
        "assessments/cells/inner.html",
        _("Inner line, dB(µV/m)"),
        "evidence__inner_dbuv_m",
        attrs=NUMBER,
    )
    worst = PartColumn("assessments/cells/worst.html", _("Worst point"))
    change = PartColumn("assessments/cells/register.html", _("Register"), "change")

    def explain(self, rights_warnings: list[str]) -> None:
        """Gives each row on the page what its templates show."""
        for row, warning in zip(self.paginated_rows, rights_warnings, strict=True):
            listed: Any = row.record
            assessment = listed.evidence.assessment
            listed.rights_warning = warning
            listed.worst_line = line = worst_line(assessment)
            listed.worst_point = line and getattr(assessment.prediction, line)


class ResultFilter(django_filters.FilterSet):
    q = CellSearch(label=_("Site, cell or PCI"))
    operator = django_filters.ChoiceFilter("operator_key", label=_("Operator"))
    # These three are set by the counts above the table.
    verdict = LabelFilter(Verdict, widget=forms.HiddenInput)
    change = LabelFilter(Change, widget=forms.HiddenInput)
    warning = django_filters.ChoiceFilter(
        choices=list(WARNING_LABELS.items()), method="with_warning", widget=forms.HiddenInput
    )

    def __init__(self, *, cell_list: CellList, **options: Any) -> None:
        super().__init__(**options)
        names = {folded(name): name for name in cell_list.operator_names}
        self.filters["operator"].extra["choices"] = list(names.items())

    def with_warning(self, cells: QuerySet[ListedCell], _name: str, warning: str) -> QuerySet:
        return cells.filter(WARNINGS[warning])
