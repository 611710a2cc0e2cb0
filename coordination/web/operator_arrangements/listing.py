"""The list of operator arrangements."""

from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.bands import Band
from coordination.rules.validity import Standing
from coordination.web.lists import LabelFilter, Link, ListPage, SearchFilter
from coordination.web.tables import BadgeColumn, Table


class Listed(NamedTuple):
    """An arrangement with what is derived for today, so that a table can sort by it."""

    url: str
    reference: str
    title: str
    operators: str
    band: Band
    standing: Standing
    valid_from: date | None
    valid_until: date | None


def listed(arrangements: Iterable[OperatorArrangement]) -> list[Listed]:
    today = Office.current().today()
    return [_listed(each, today) for each in arrangements]


def _listed(arrangement: OperatorArrangement, today: date) -> Listed:
    conditions = arrangement.conditions
    span = conditions.span()
    return Listed(
        url=arrangement.get_absolute_url(),
        reference=arrangement.reference,
        title=arrangement.title,
        operators=", ".join(dict.fromkeys(share.operator for share in conditions.shares)),
        band=arrangement.band,
        standing=conditions.standing_on(today),
        valid_from=span.first_day if span else None,
        valid_until=span.last_day if span else None,
    )


_ONE_LINE = {"td": {"class": "nowrap"}}


class ArrangementTable(Table):
    reference = tables.Column(_("Reference"), linkify=lambda record: record.url, attrs=_ONE_LINE)
    title = tables.Column(_("Title"))
    operators = tables.Column(_("Operators"))
    band = tables.Column(_("Transmit range"), attrs=_ONE_LINE)
    standing = BadgeColumn(Standing, verbose_name=_("Status"))
    valid_from = tables.Column(_("Valid from"), attrs=_ONE_LINE)
    valid_until = tables.Column(_("Last valid day"), attrs=_ONE_LINE)

    def render_band(self, value: Band) -> str:
        return str(value)


class ArrangementFilter(django_filters.FilterSet):
    q = SearchFilter()
    status = LabelFilter(Standing, label=_("Status"), method="with_standing")

    def with_standing(self, arrangements: QuerySet, _name: str, wanted: str) -> QuerySet:
        references = [each.reference for each in listed(arrangements) if each.standing == wanted]
        return arrangements.filter(reference__in=references)


class ArrangementList(ListPage):
    title = _("Operator arrangements")
    intro = _("Operators may agree on levels of their own, if both administrations consent.")
    when_empty = _("No operator arrangement has been proposed yet.")
    links = [Link(_("Propose an arrangement"), "operator-arrangement-propose")]
    queryset = OperatorArrangement.objects.order_by("-pk")
    table_class = ArrangementTable
    filterset_class = ArrangementFilter

    def get_table_data(self) -> Any:
        return listed(self.object_list)
