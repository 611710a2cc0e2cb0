"""The days that belong in a calendar, in a fixed number of queries."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.requests import Request
from coordination.rules.outcomes import Status
from coordination.services.operators.expiry import unrenewed


@dataclass(frozen=True, slots=True)
class Deadline:
    # Stays the same when the day moves.
    key: str
    day: date
    title: str
    detail: str
    url: str


def deadlines(today: date) -> list[Deadline]:
    """An open request keeps its days when they are past. A lapse that is past is dropped."""
    return [*_of_requests(), *lapses(today)]


def lapses(today: date, neighbour: str = "") -> list[Deadline]:
    """The last days of operator arrangements and rights of use, toward one neighbour or all."""
    return [*_of_arrangements(today, neighbour), *_of_rights(today, neighbour)]


def _of_requests() -> Iterator[Deadline]:
    running = Request.objects.filter(status__in=(Status.OPEN, Status.HELD)).defer("search_text")
    for request in running.prefetch_related("version").order_by("pk"):
        clock = request.clock
        assert clock
        if request.is_outgoing:
            due = _("%(reference)s: the neighbour's reply is due")
            final = _("%(reference)s: final day for the neighbour's reply")
            final_day = clock.final_day
        else:
            due = _("%(reference)s: our answer is due")
            final = _("%(reference)s: final day for our answer")
            final_day = clock.earliest_final_day
        for kind, day, title in (("due", clock.reply_due_on, due), ("final", final_day, final)):
            if day:
                yield Deadline(
                    key=f"{kind}/{request.reference}",
                    day=day,
                    title=title % {"reference": request},
                    detail=request.sites,
                    url=request.get_absolute_url(),
                )


def _of_arrangements(today: date, neighbour: str) -> Iterator[Deadline]:
    arrangements = OperatorArrangement.objects.order_by("pk")
    for arrangement in arrangements.filter(neighbour=neighbour) if neighbour else arrangements:
        span = arrangement.conditions.span()
        if span and span.last_day and span.last_day >= today:
            yield Deadline(
                key=f"lapse/{arrangement.reference}",
                day=span.last_day,
                title=_("%(reference)s: last valid day") % {"reference": arrangement},
                detail="\n".join([arrangement.title, *arrangement.conditions.explained(today)]),
                url=arrangement.get_absolute_url(),
            )


def _of_rights(today: date, neighbour: str) -> Iterator[Deadline]:
    countries = neighbour and (Office.current().country, neighbour)
    for right, lapses_on in unrenewed():
        is_meant = not countries or right.operator.country in countries
        if is_meant and right.last_day and lapses_on > today:
            yield Deadline(
                key=f"right/{right.pk}",
                day=right.last_day,
                title=_("%(operator)s: last day of a right of use") % {"operator": right.operator},
                detail=_("No renewal of %(band)s is on file.") % {"band": right.transmit},
                url=right.get_absolute_url(),
            )
