from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.requests import Direction, Request
from coordination.rules.outcomes import Outcome, Status
from coordination.services.report import YearFigures, figures_for
from coordination.web.downloads import download
from coordination.web.lists import WRITERS
from coordination.web.pages import Page

Row = tuple[Any, ...]
_WITH_A_CLOCK = [each for each in Status if each not in (Status.DRAFT, Status.UNDELIVERED)]


class Report(Page):
    template_name = "report.html"
    title = gettext_lazy("Yearly report")
    intro = gettext_lazy("A request counts in the year in which the asked office received it.")

    @cached_property
    def years(self) -> list[int]:
        on_file = {day.year for day in Request.objects.dates("received_on", "year")}
        return sorted(on_file | {timezone.localdate().year}, reverse=True)

    @cached_property
    def year(self) -> int:
        return {str(each): each for each in self.years}.get(
            self.request.GET.get("year", ""), timezone.localdate().year
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        wanted = request.GET.get("export")
        if wanted in WRITERS:
            return self.export(wanted)
        return super().get(request, *args, **kwargs)

    def export(self, wanted: str) -> HttpResponseBase:
        header = [_("Section"), _("Figure"), *map(str, Direction.labels)]
        rows = [(heading, *row) for heading, rows in self.sections().items() for row in rows]
        return download(f"report-{self.year}.{wanted}", WRITERS[wanted](header, rows))

    def sections(self) -> dict[str, list[Row]]:
        """Each ends in the figure that sums it up."""
        both = [figures_for(self.year, direction) for direction in Direction]

        def row(label: str, figure: Callable[[YearFigures], Any]) -> Row:
            return label, *map(figure, both)

        return {
            _("Requests"): [
                *((each.label, *(one.requests[each] for one in both)) for each in _WITH_A_CLOCK),
                row(_("All"), lambda one: one.requests.total()),
            ],
            _("Cells"): [
                *((each.label, *(one.cells[each] for one in both)) for each in Outcome),
                row(_("All"), lambda one: one.cells.total()),
            ],
            _("Days from receipt to the last reply"): [
                row(_("Closed requests with a reply"), lambda one: len(one.days_to_answer)),
                row(_("Longest (days)"), lambda one: max(one.days_to_answer, default=None)),
                row(_("Median (days)"), lambda one: one.median_days),
            ],
            _("Silence"): [
                row(_("Closed requests"), lambda one: one.closed),
                row(_("With a cell coordinated tacitly"), lambda one: one.ended_tacitly),
                row(_("Share (per cent)"), lambda one: one.tacit_percent),
            ],
        }
