"""The list of requests."""

from datetime import date

import django_filters
import django_tables2 as tables
from django.db.models import Case, OuterRef, Q, QuerySet, When
from django.utils import timezone
from django.utils.formats import localize
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from coordination.models.base import count_of
from coordination.models.requests import Direction, Request, RequestedCell
from coordination.rules.outcomes import UNFINISHED, Status
from coordination.web.assessments.cell_columns import CellSearch
from coordination.web.lists import LabelFilter, Link, ListPage
from coordination.web.tables import BadgeColumn, Table
from coordination.web.templatetags.desk import days_left

_NOWRAP = {"td": {"class": "nowrap"}}


def _awaits_our_answer(request: Request) -> bool:
    """An agreed extension takes the place of day 45, and is then the final day."""
    return not (request.is_outgoing or request.is_closed or request.extended_to)


def _counted_down(day: date) -> str:
    left = days_left(day, timezone.localdate())
    return format_html('{}<div class="quiet">{}</div>', localize(day), left)


class RequestTable(Table):
    reference = tables.Column(linkify=True, attrs=_NOWRAP)
    direction = tables.Column()
    status = BadgeColumn(Status)
    sites = tables.Column(_("Sites"))
    size = tables.Column(_("Cells"), attrs={"cell": {"class": "number"}})
    received_on = tables.Column(attrs=_NOWRAP)
    reply_due_on = tables.Column(attrs=_NOWRAP)
    final_day = tables.Column(attrs=_NOWRAP)

    def render_reply_due_on(self, record: Request, value: date) -> str:
        return _counted_down(value) if _awaits_our_answer(record) else localize(value)

    def render_final_day(self, record: Request, value: date) -> str:
        is_counted = not (record.is_closed or _awaits_our_answer(record))
        return _counted_down(value) if is_counted else localize(value)

    def value_reply_due_on(self, value: date) -> date:
        return value

    def value_final_day(self, value: date) -> date:
        return value


class RequestFilter(django_filters.FilterSet):
    q = CellSearch()
    direction = django_filters.ChoiceFilter(choices=Direction.choices, label=_("Direction"))
    status = LabelFilter(Status, label=_("Status"))
    year = django_filters.NumberFilter(
        "received_on", "year", label=_("Year received"), min_value=1900, max_value=9999
    )


class RequestList(ListPage):
    title = _("Requests")
    intro = _("Open requests stand first, by their final day.")
    when_empty = _("There are no requests yet. Assess a cell list to make the first.")
    links = (
        Link(_("New request from a cell list"), "cell-list-list"),
        Link(_("Upload the neighbour's request"), "incoming-upload"),
        Link(_("Record a request under way"), "request-open"),
    )
    table_class = RequestTable
    filterset_class = RequestFilter

    def get_queryset(self) -> QuerySet[Request]:
        size = count_of(RequestedCell.objects.filter(request=OuterRef("pk")))
        is_open = Q(status__in=UNFINISHED)
        soonest = Case(When(is_open, then="final_day")).asc(nulls_last=True)
        requests = Request.objects.defer("search_text").annotate(size=size).alias(is_open=is_open)
        return requests.order_by("-is_open", soonest, "-pk")
