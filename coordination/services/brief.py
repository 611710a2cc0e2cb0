"""The brief for a meeting with one neighbour: what is open, refused, disputed or about to end."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, Max, Q
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from coordination.documents.pdf import render_pdf
from coordination.models.amendments import Amendment
from coordination.models.complaints import Complaint
from coordination.models.office import Office
from coordination.models.register import RegisteredCell, RegisterQuerySet
from coordination.models.requests import Request
from coordination.rules.amendments import Progress
from coordination.rules.countries import country_name
from coordination.rules.interference import Stage
from coordination.rules.outcomes import Status
from coordination.rules.standing import Standing
from coordination.services.deadlines import lapses

# So that it fits two pages, even if every line wraps.
MOST_LINES = 8
HORIZON = timedelta(days=365)


class Line(NamedTuple):
    day: date | None
    subject: str
    state: str


class Section(NamedTuple):
    heading: str
    day_heading: str
    lines: list[Line]

    @property
    def shown(self) -> list[Line]:
        return self.lines[:MOST_LINES]

    @property
    def left_out(self) -> int:
        return len(self.lines[MOST_LINES:])


def brief_pdf(neighbour: str) -> bytes:
    """In the reader's language: it is for our own delegation."""
    context = {"neighbour": country_name(neighbour), "sections": sections(neighbour)}
    return render_pdf("pdf/brief.html", context, get_language() or "en")


def sections(neighbour: str) -> list[Section]:
    today = Office.current().today()
    ending = sorted(
        line for line in _ending(neighbour, today) if line.day and line.day <= today + HORIZON
    )
    return [
        Section(_("Open requests"), _("Reply due"), list(_open(neighbour))),
        Section(_("Cells that stand refused"), _("Refused"), list(_refused(neighbour))),
        Section(_("Interference and amendments"), _("Date"), list(_disputed(neighbour))),
        Section(_("What ends within a year"), _("Last day"), ending),
    ]


def _open(neighbour: str) -> Iterator[Line]:
    running = Request.objects.filter(neighbour=neighbour, status__in=(Status.OPEN, Status.HELD))
    for each in running.defer("search_text").order_by("reply_due_on", "pk"):
        state = f"{each.get_direction_display()}: {Status(each.status).label}"
        yield Line(each.reply_due_on, f"{each.reference} {each.sites}", state)


def _on_this_border(neighbour: str) -> RegisterQuerySet:
    return RegisteredCell.objects.current().filter(Q(country=neighbour) | Q(neighbour=neighbour))


def _refused(neighbour: str) -> Iterator[Line]:
    cells = _on_this_border(neighbour).filter(standing=Standing.REFUSED.value)
    sites = cells.values_list("country", "operator", "site_name", "basis__reference").annotate(
        count=Count("pk"), day=Max("basis__outcome_on")
    )
    for country, operator, site, reference, count, day in sites.order_by("-day", "site_name"):
        yield Line(day, f"{reference} {site} ({count})", f"{country}: {operator}")


def _disputed(neighbour: str) -> Iterator[Line]:
    complaints = Complaint.objects.filter(neighbour=neighbour)
    for each in complaints.exclude(stage__in=(Stage.DRAFT, Stage.CLOSED)).order_by("last_step_on"):
        yield Line(each.last_step_on, f"{each.reference} {each.subject}", each.status.label)
    for one in Amendment.objects.filter(neighbour=neighbour, progress=Progress.PROPOSED):
        yield Line(one.day, f"{one.reference} {one.measure_label}", one.status.label)


def _ending(neighbour: str, today: date) -> Iterator[Line]:
    for each in lapses(today, neighbour):
        yield Line(each.day, each.title, each.detail.partition("\n")[0])
    limited = _on_this_border(neighbour).filter(basis__conditions__has_key="until")
    for cell in limited.select_related("basis"):
        if cell.basis and (until := cell.basis.ruling.conditions.until) and until >= today:
            yield Line(until, f"{cell.basis.reference} {cell.cell_id}", cell.stands.label)
