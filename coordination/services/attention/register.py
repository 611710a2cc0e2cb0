"""Cells that need a person, one item for each operator."""

from collections.abc import Iterable, Iterator
from datetime import date
from urllib.parse import urlencode

from django.db.models import Count, Min, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.models.cell_lists import CellList
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.models.requests import Request
from coordination.rules.standing import Standing
from coordination.services.attention.item import Item, Risk
from coordination.services.cell_lists.chunks import given_up
from coordination.services.register.doubles import open_cell_pairs


def items(today: date) -> Iterable[Item]:
    home = RegisteredCell.objects.filter(country=Office.current().country)
    return [
        *_flagged(),
        *_not_requested(home),
        *_unfinished_lists(),
        *_suppressed_but_pending(),
        *_doubles(),
    ]


def _flagged() -> Iterator[Item]:
    for operator, count, url in _by_operator(RegisteredCell.objects.flagged(), flagged="on"):
        title = ngettext(
            "%(count)d cell of %(operator)s is flagged",
            "%(count)d cells of %(operator)s are flagged",
            count,
        )
        yield Item(
            risk=Risk.ROUTINE,
            title=title % {"count": count, "operator": operator},
            detail=_("The data on file go beyond what was agreed, or break the code rule."),
            action=_("Review the cells"),
            url=url,
        )


def _not_requested(home: QuerySet[RegisteredCell]) -> Iterator[Item]:
    standing = Standing.NOT_REQUESTED.value
    for operator, count, url in _by_operator(home.filter(standing=standing), standing=standing):
        title = ngettext(
            "%(count)d cell of %(operator)s needs coordination",
            "%(count)d cells of %(operator)s need coordination",
            count,
        )
        yield Item(
            risk=Risk.ROUTINE,
            title=title % {"count": count, "operator": operator},
            detail=_("No request has been made yet."),
            action=_("Prepare a request"),
            url=url,
        )


def _suppressed_but_pending() -> Iterator[Item]:
    cells = RegisteredCell.objects.filter(standing=Standing.SUPPRESSED.value, pending__isnull=False)
    holding = Request.objects.filter(pk__in=cells.values("pending__requested__request"))
    for request in holding.order_by("pk"):
        yield Item(
            risk=Risk.HELD_UP,
            title=_("%(request)s still holds a suppressed cell") % {"request": request},
            detail=_("Unless it is withdrawn, silence may coordinate it."),
            action=_("Open the request"),
            url=request.get_absolute_url(),
            case_id=request.pk,
        )


def _doubles() -> Iterator[Item]:
    if count := open_cell_pairs().count():
        title = ngettext(
            "%(count)d cell may be on file twice", "%(count)d cells may be on file twice", count
        )
        yield Item(
            risk=Risk.ROUTINE,
            title=title % {"count": count},
            detail=_("Until a double is merged, its agreements do not count for the other."),
            action=_("Compare the cells"),
            url=reverse("register-doubles"),
        )


def _unfinished_lists() -> Iterator[Item]:
    for cell_list in CellList.objects.filter(pk__in=given_up().values("cell_list")):
        yield Item(
            risk=Risk.HELD_UP,
            title=_("The assessment of %(list)s has stopped") % {"list": cell_list},
            detail=_("Part of the list failed at every attempt."),
            action=_("Open the list"),
            url=cell_list.get_absolute_url(),
        )


def _by_operator(cells: QuerySet[RegisteredCell], **query: str) -> Iterator[tuple[str, int, str]]:
    groups = cells.values_list("country", "operator_key").order_by("country", "operator_key")
    for country, key, name, count in groups.annotate(Min("operator"), size=Count("*")):
        filters = urlencode(query | {"country": country, "operator": key})
        yield name or _("an unnamed operator"), count, f"{reverse('register-list')}?{filters}"
