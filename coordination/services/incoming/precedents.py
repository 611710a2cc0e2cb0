"""What was answered before: by us for the same sites, and by the neighbour in like cases."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from django.db.models import Q, QuerySet

from coordination.models.register import Coordination
from coordination.models.requests import Direction, Request, RequestedCell
from coordination.rules.outcomes import REPLIES, Outcome

MOST_SHOWN = 12
# Two cases are alike if their margins differ by no more than this.
ALIKE_DB = 3
# About 100 m: a site keeps its place when its name is spelt otherwise.
_SAME_SITE_DEG = 0.001, 0.002
_DECIDED = (*REPLIES, Outcome.TACIT)


def for_the_same_sites(request: Request, cells: Sequence[RequestedCell]) -> list[Coordination]:
    """The latest first, those from before Borderdesk included."""
    data = (cell.evidence.cell for cell in cells)
    places = {(each.latitude, each.longitude) for each in data if each.latitude and each.longitude}
    decided = Coordination.objects.filter(
        registered__country=request.neighbour, outcome__in=_DECIDED
    )
    others = decided.exclude(requested__request=request)
    north, east = _SAME_SITE_DEG
    located = others.values_list("pk", "registered__latitude", "registered__longitude")
    if places:
        located = located.filter(
            registered__latitude__range=(min(places)[0] - north, max(places)[0] + north)
        )
    near = [
        pk
        for pk, latitude, longitude in located
        if latitude
        and longitude
        and any(abs(latitude - n) <= north and abs(longitude - e) <= east for n, e in places)
    ]
    found = others.filter(pk__in=near[:MOST_SHOWN])
    return list(found.select_related("evidence", "requested__request"))


def like_cases(request: Request, cells: Sequence[RequestedCell]) -> QuerySet[RequestedCell]:
    """Our own cells that were over a level by about as much, under the same arrangement."""
    margins = {
        round(db) for cell in cells if (db := cell.evidence.margin_db) is not None and db < 0
    }
    if not (margins and request.version):
        return RequestedCell.objects.none()
    alike = (Q(evidence__margin_db__range=(db - ALIKE_DB, min(db + ALIKE_DB, 0))) for db in margins)
    return (
        RequestedCell.objects.filter(
            reduce(or_, alike),
            request__direction=Direction.OUTGOING,
            request__version__key=request.version.key,
            outcome__in=_DECIDED,
        )
        .select_related("evidence", "request")
        .order_by("-outcome_on", "-pk")
    )
