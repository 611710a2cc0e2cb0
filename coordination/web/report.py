"""The head of unit's report on any period, and the brief for a meeting with a neighbour."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from coordination.documents.figures.bars import bar_chart
from coordination.documents.pdf import render_pdf
from coordination.documents.study import Figure
from coordination.models.requests import Direction, Request
from coordination.rules.countries import country_name
from coordination.rules.outcomes import Outcome, Status
from coordination.services import contacts
from coordination.services.brief import brief_pdf
from coordination.services.report import (
    CellFacts,
    YearFigures,
    cells_received,
    figures_by,
    figures_of,
)
from coordination.web.downloads import download
from coordination.web.forms import DayField
from coordination.web.lists import WRITERS
from coordination.web.pages import Page

Row = tuple[Any, ...]
_WITH_A_CLOCK = [each for each in Status if each not in (Status.DRAFT, Status.UNDELIVERED)]
_DECIDED = (Outcome.AGREED, Outcome.AGREED_WITH_CONDITIONS, Outcome.REFUSED, Outcome.TACIT)
MOST_MONTHS_CHARTED = 12


class PeriodForm(forms.Form):
    first = DayField(label=gettext_lazy("First day"))
    last = DayField(label=gettext_lazy("Last day"))

    def clean(self) -> None:
        first, last = map(self.cleaned_data.get, ("first", "last"))
        if first and last and last < first:
            self.add_error("last", _("The last day lies before the first."))


class Report(Page):
    template_name = "report.html"
    title = gettext_lazy("Report")
    intro = gettext_lazy(
        "A request counts on the day on which the asked office received it. "
        "An incoming one that ended tacitly was decided by our own silence."
    )

    @cached_property
    def years(self) -> list[int]:
        on_file = {day.year for day in Request.objects.dates("received_on", "year")}
        return sorted(on_file | {timezone.localdate().year}, reverse=True)

    @cached_property
    def year(self) -> int:
        return {str(each): each for each in self.years}.get(
            self.request.GET.get("year", ""), timezone.localdate().year
        )

    @cached_property
    def form(self) -> PeriodForm:
        whole_year = {"first": f"{self.year}-01-01", "last": f"{self.year}-12-31"}
        return PeriodForm(whole_year | self.request.GET.dict())

    @cached_property
    def period(self) -> tuple[date, date]:
        return self.form.cleaned_data["first"], self.form.cleaned_data["last"]

    @property
    def is_whole_year(self) -> bool:
        return self.period == (date(self.year, 1, 1), date(self.year, 12, 31))

    @cached_property
    def cells(self) -> list[CellFacts]:
        return cells_received(*self.period)

    @property
    def neighbours(self) -> dict[str, str]:
        return {code: country_name(code) for code in contacts.neighbours()}

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if neighbour := request.GET.get("brief"):
            if neighbour not in self.neighbours:
                raise Http404
            return download(f"brief-{neighbour}-{timezone.localdate()}.pdf", brief_pdf(neighbour))
        wanted = request.GET.get("export", "")
        if wanted in (*WRITERS, "pdf") and self.form.is_valid():
            return self.export(wanted)
        return super().get(request, *args, **kwargs)

    def export(self, wanted: str) -> HttpResponseBase:
        days = self.year if self.is_whole_year else "-".join(map(str, self.period))
        name = f"report-{days}.{wanted}"
        if wanted == "pdf":
            return download(
                name, render_pdf("pdf/report.html", {"view": self}, get_language() or "en")
            )
        header = [_("Section"), _("Figure"), *map(str, Direction.labels)]
        rows = [(heading, *row) for heading, rows in self.sections().items() for row in rows]
        for heading, groups in self.breakdowns().items():
            for group in dict.fromkeys(row[0] for row in groups):
                figures = {way: rest for own, way, *rest in groups if own == group}
                blank = [None] * len(self.columns)
                both = zip(*(figures.get(way, blank) for way in Direction.labels), strict=True)
                rows += (
                    (f"{heading}: {group}", label, *pair)
                    for label, pair in zip(self.columns, both, strict=True)
                )
        return download(name, WRITERS[wanted](header, rows))

    @property
    def columns(self) -> list[str]:
        return [_("Requests"), _("Cells"), *(each.label for each in _DECIDED), _("Median (days)")]

    def breakdowns(self) -> dict[str, list[Row]]:
        """Each row is a name, a direction and the figures of `columns`."""
        names: dict[str, Callable[[CellFacts], str]] = {
            _("Neighbour"): lambda cell: country_name(cell.neighbour),
            _("Band"): attrgetter("band"),
            _("Operator"): attrgetter("operator"),
        }
        return {
            heading: [
                (
                    *(name, way.label, one.requests.total(), one.cells.total()),
                    *(one.cells[each] for each in _DECIDED),
                    one.median_days,
                )
                for name, way, one in figures_by(self.cells, name_of)
            ]
            for heading, name_of in names.items()
        }

    def charts(self) -> list[Figure]:
        requests = {cell.request: cell for cell in self.cells}.values()
        months = {f"{each.received_on:%Y-%m}" for each in requests}
        span = "%Y-%m" if len(months) <= MOST_MONTHS_CHARTED else "%Y"
        received = Counter((each.received_on.strftime(span), each.direction) for each in requests)
        outcomes = Counter((Outcome(cell.outcome).label, cell.direction) for cell in self.cells)
        series, figures = list(map(str, Direction.labels)), []
        for title, counts in ((_("Requests"), received), (_("Cells"), outcomes)):
            rows = [
                (label, counts[label, Direction.OUTGOING], counts[label, Direction.INCOMING])
                for label in sorted({label for label, _way in counts})
            ]
            figures.append(Figure(title, bar_chart(title, series, rows)))
        return figures if self.cells else []

    def sections(self) -> dict[str, list[Row]]:
        """Each ends in the figure that sums it up."""
        both = [figures_of(self.cells, direction) for direction in Direction]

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
