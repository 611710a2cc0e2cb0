"""The tables of a list's results: by cell, and by site."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.services.cell_lists.network import WORST_FIRST
from coordination.services.cell_lists.rows import worst_line, worst_point
from coordination.web.assessments.cell_columns import NUMBER, MarginColumn
from coordination.web.assessments.ticking import TickColumn
from coordination.web.tables import PartColumn, Table


class FindingColumn(PartColumn):
    """Sorts the gravest first, and within one finding by margin."""

    def __init__(self, heading: Any) -> None:
        super().__init__("assessments/cells/verdict.html", heading, "rank")

    def order(self, queryset: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        worst_first = queryset.order_by(*WORST_FIRST)
        return worst_first.reverse() if is_descending else worst_first, True


class ResultTable(Table):
    tick = TickColumn()
    cell = PartColumn("assessments/cells/cell.html", _("Cell"), "search_text")
    verdict = FindingColumn(_("Verdict"))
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
            listed.worst_line = worst_line(assessment)
            listed.worst_point = worst_point(assessment)


class SiteTable(Table):
    """Each record is the worst cell of its mast."""

    site = PartColumn("assessments/cells/site.html", _("Site"), "site_name")
    verdict = FindingColumn(_("Worst verdict"))
    margin_db = MarginColumn()
    cell = PartColumn("assessments/cells/worst_cell.html", _("Worst cell"))
    cells = PartColumn("assessments/cells/mast.html", _("Its cells"))
