import django_filters
import django_tables2 as tables
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import Direction, Request, RequestedCell
from coordination.rules.outcomes import Status
from coordination.web.lists import BadgeColumn, LabelFilter, Link, ListPage, SearchFilter, Table

_NOWRAP = {"td": {"class": "nowrap"}}


class RequestTable(Table):
    reference = tables.Column(linkify=True, attrs=_NOWRAP)
    direction = tables.Column()
    status = BadgeColumn(Status)
    sites = tables.Column(_("Sites"))
    size = tables.Column(_("Cells"), attrs={"cell": {"class": "number"}})
    received_on = tables.Column(attrs=_NOWRAP)
    reply_due_on = tables.Column(attrs=_NOWRAP)
    final_day = tables.Column(attrs=_NOWRAP)


class RequestFilter(django_filters.FilterSet):
    q = SearchFilter()
    direction = django_filters.ChoiceFilter(choices=Direction.choices, label=_("Direction"))
    status = LabelFilter(Status, label=_("Status"))
    year = django_filters.NumberFilter(
        "received_on", "year", label=_("Year received"), min_value=1900, max_value=9999
    )


class RequestList(ListPage):
    title = _("Requests")
    when_empty = _("There are no requests yet. Assess a cell list to make the first.")
    links = (
        Link(_("New request from a cell list"), "cell-list-list"),
        Link(_("Upload the neighbour's request"), "incoming-upload"),
        Link(_("Record a request under way"), "request-open"),
    )
    table_class = RequestTable
    filterset_class = RequestFilter

    def get_queryset(self) -> QuerySet[Request]:
        cells = RequestedCell.objects.filter(request=OuterRef("pk")).order_by().values("request")
        size = Subquery(cells.annotate(size=Count("pk")).values("size"))
        return Request.objects.defer("search_text").annotate(size=size).order_by("-pk")
