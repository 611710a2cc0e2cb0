"""Counts the requests of a period. A request belongs to the day on which it was received."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from statistics import median
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Subquery, TextField
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from coordination.models.arrangements import ArrangementVersion
from coordination.models.events import Event
from coordination.models.register import Coordination
from coordination.models.requests import Answer, Direction, RequestedCell
from coordination.rules.outcomes import REPLIES, UNFINISHED, Outcome, Status
from coordination.services.requests.events import RequestEvent


@dataclass(frozen=True)
class YearFigures:
    """The figures of one direction, for a year or any other period."""

    requests: Counter[Status]
    cells: Counter[Outcome]
    # From receipt to the last reply that counted, for each closed request that had one.
    days_to_answer: list[int]
    ended_tacitly: int

    @property
    def closed(self) -> int:
        return sum(count for status, count in self.requests.items() if status not in UNFINISHED)

    @property
    def median_days(self) -> float | None:
        return median(self.days_to_answer) if self.days_to_answer else None

    @property
    def tacit_percent(self) -> float | None:
        """Of the closed requests, those in which silence decided at least one cell."""
        return round(100 * self.ended_tacitly / self.closed, 1) if self.closed else None


class CellFacts(NamedTuple):
    """One requested cell, as the report counts it."""

    request: int
    direction: str
    status: str
    received_on: date
    neighbour: str
    band: str
    operator: str
    outcome: str
    outcome_on: date | None


def figures_for(year: int, direction: Direction) -> YearFigures:
    return figures_of(cells_received(date(year, 1, 1), date(year, 12, 31)), direction)


def cells_received(first: date, last: date) -> list[CellFacts]:
    """The cells of the requests that the asked office received on these days, both included."""
    bands = {
        each.pk: str(each.terms.transmit_band_mhz) for each in ArrangementVersion.objects.all()
    }
    holder = Coordination.objects.filter(requested=OuterRef("pk")).values(
        "registered__holder__name"
    )
    rows = (
        RequestedCell.objects.filter(request__received_on__range=(first, last))
        .exclude(_never_sent())
        .annotate(holder=Coalesce(Subquery(holder), "evidence__operator", output_field=TextField()))
        .values_list(
            *("request", "request__direction", "request__status", "request__received_on"),
            *("request__neighbour", "request__version", "holder", "outcome", "outcome_on"),
        )
    )
    unarranged = _("No arrangement")
    return [CellFacts._make((*row[:5], bands.get(row[5], unarranged), *row[6:])) for row in rows]


def figures_of(cells: Iterable[CellFacts], direction: Direction) -> YearFigures:
    own = [cell for cell in cells if cell.direction == direction]
    closed = [cell for cell in own if cell.status not in UNFINISHED]
    days: dict[int, int] = {}
    for cell in closed:
        if cell.outcome in REPLIES and cell.outcome_on:
            taken = (cell.outcome_on - cell.received_on).days
            days[cell.request] = max(taken, days.get(cell.request, taken))
    return YearFigures(
        requests=Counter({cell.request: Status(cell.status) for cell in own}.values()),
        cells=Counter(Outcome(cell.outcome) for cell in own),
        days_to_answer=list(days.values()),
        ended_tacitly=len({cell.request for cell in closed if cell.outcome == Outcome.TACIT}),
    )


def figures_by(
    cells: Iterable[CellFacts], name_of: Callable[[CellFacts], str]
) -> list[tuple[str, Direction, YearFigures]]:
    """A request whose cells fall into several groups counts in each."""
    groups = defaultdict(list)
    for cell in cells:
        groups[name_of(cell), Direction(cell.direction)].append(cell)
    return [(name, way, figures_of(own, way)) for (name, way), own in sorted(groups.items())]


def _never_sent() -> Exists:
    """A cell that was taken out of the draft: its request was approved after it was withdrawn."""
    approved_since = Event.objects.filter(
        case=OuterRef("cell__request"), kind=RequestEvent.APPROVED, pk__gt=OuterRef("event")
    )
    withdrawals = Answer.objects.filter(cell=OuterRef("pk"), outcome=Outcome.WITHDRAWN.value)
    return Exists(withdrawals.filter(Exists(approved_since)))
