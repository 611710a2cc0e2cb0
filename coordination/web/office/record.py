"""The whole record, across all cases and the office's own affairs."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from operator import itemgetter
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.events import ChainHead, Event
from coordination.web.forms import DayInput
from coordination.web.lists import ListPage
from coordination.web.paging import NearSightedPaginator
from coordination.web.tables import MomentColumn, PartColumn, Table

_MOST_KEYS = 2000
_EXPORTED = (
    *("number", "recorded_at", "author_name", "case__reference", "kind", "summary", "text"),
    *("effective_on", "previous_digest", "digest"),
)


class EventTable(Table):
    number = tables.Column(_("No."), attrs={"cell": {"class": "number"}})
    summary = PartColumn("office/event.html", _("What"), "summary")
    recorded_at = MomentColumn(_("Recorded"))
    author_name = tables.Column(_("By"))
    case = tables.Column(
        _("Case"), linkify=True, order_by="case__reference", attrs={"td": {"class": "nowrap"}}
    )


def _kinds() -> list[tuple[str, str]]:
    return sorted(((each.kind, str(each)) for each in Event.one_of_each("kind")), key=itemgetter(1))


def _authors() -> list[tuple[str, str]]:
    return [(each.author_name, each.author_name) for each in Event.one_of_each("author_name")]


class MomentFilter(django_filters.DateFilter):
    """Compares with the edge of the office's day, which an index can serve and `__date` cannot."""

    def filter(self, qs: QuerySet, value: date | None) -> QuerySet:
        if value is None:
            return qs
        # At the very ends of the calendar, a change of time zone would overflow.
        day = min(max(value, date(2, 1, 1)), date(9998, 1, 1))
        edge = time.min if self.lookup_expr == "gte" else time.max
        return super().filter(qs, timezone.make_aware(datetime.combine(day, edge)))


class EventFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Reference or words"), method="containing")
    kind = django_filters.ChoiceFilter(label=_("What"), choices=_kinds)
    by = django_filters.ChoiceFilter("author_name", label=_("By"), choices=_authors)
    since = MomentFilter("recorded_at", "gte", label=_("From"), widget=DayInput)
    until = MomentFilter("recorded_at", "lte", label=_("Until"), widget=DayInput)

    def containing(self, events: QuerySet[Event], name: str, words: str) -> QuerySet[Event]:
        in_reference = Q(case__in=Case.objects.filter(reference__icontains=words))
        in_text = Q(search_text__contains=folded(words) or words)
        # A union can use an index on each side, and its keys spare the count and the page a search.
        keys = Event.objects.order_by().values_list("pk", flat=True)
        few = list(keys.filter(in_reference).union(keys.filter(in_text), all=True)[:_MOST_KEYS])
        if len(few) == _MOST_KEYS:
            return events.filter(in_reference | in_text)
        # A bare list, beside the page's own list of keys, makes PostgreSQL read the whole table.
        return events.filter(pk__in=keys.filter(pk__in=few))


class EventList(ListPage):
    template_name = "office/record.html"
    title = _("Record")
    intro = _("Everything that was done, by whom and when. Entries are added and never changed.")
    queryset = Event.objects.select_related("case").prefetch_related("files").order_by("-number")
    table_class = EventTable
    filterset_class = EventFilter

    def get_table_pagination(self, table: Table) -> Any:
        if self.request.GET.get("q"):
            return {"paginator_class": NearSightedPaginator}
        return super().get_table_pagination(table)

    def head(self) -> ChainHead:
        return ChainHead.current()

    def export_rows(self) -> Iterable[Sequence[Any]]:
        yield [name.replace("__", "_") for name in _EXPORTED]
        for number, recorded_at, *rest in self.object_list.values_list(*_EXPORTED):
            yield [number, timezone.localtime(recorded_at).isoformat(), *rest]
