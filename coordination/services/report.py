"""A year's requests in figures. A request belongs to the year in which it was received."""

from collections import Counter
from dataclasses import dataclass
from statistics import median

from django.db.models import Count, Exists, Max, OuterRef

from coordination.models.events import Event
from coordination.models.requests import Answer, Direction, Request, RequestedCell
from coordination.rules.outcomes import REPLIES, UNFINISHED, Outcome, Status
from coordination.services.requests.events import RequestEvent


@dataclass(frozen=True)
class YearFigures:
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


def figures_for(year: int, direction: Direction) -> YearFigures:
    requests = Request.objects.filter(received_on__year=year, direction=direction)
    closed = requests.exclude(status__in=UNFINISHED)
    answered = closed.filter(cells__outcome__in=REPLIES).annotate(last=Max("cells__outcome_on"))
    by_status = requests.values_list("status").annotate(Count("pk"))
    cells = RequestedCell.objects.filter(request__in=requests).exclude(_never_sent()).order_by()
    by_outcome = cells.values_list("outcome").annotate(Count("pk"))
    return YearFigures(
        requests=Counter({Status(status): count for status, count in by_status}),
        cells=Counter({Outcome(outcome): count for outcome, count in by_outcome}),
        days_to_answer=[
            (last - received_on).days
            for received_on, last in answered.values_list("received_on", "last")
        ],
        ended_tacitly=closed.filter(cells__outcome=Outcome.TACIT).distinct().count(),
    )


def _never_sent() -> Exists:
    """A cell that was taken out of the draft: its request was approved after it was withdrawn."""
    approved_since = Event.objects.filter(
        case=OuterRef("cell__request"), kind=RequestEvent.APPROVED, pk__gt=OuterRef("event")
    )
    withdrawals = Answer.objects.filter(cell=OuterRef("pk"), outcome=Outcome.WITHDRAWN.value)
    return Exists(withdrawals.filter(Exists(approved_since)))
