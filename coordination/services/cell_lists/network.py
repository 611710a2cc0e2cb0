"""A list's results seen as a network: the worst first, by mast, and by shared carrier."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import F, QuerySet, Window
from django.db.models.functions import RowNumber

from coordination.models.cell_lists import CellList, ListedCell
from coordination.rules.findings import Finding
from coordination.rules.masts import share_a_carrier
from coordination.services.register.batches import batches

WORST_FIRST = ("rank", F("margin_db").asc(nulls_last=True), "position")


@dataclass
class Mast:
    """What the cells of one mast come to."""

    findings: Counter[Finding] = field(default_factory=Counter)
    technologies: set[str] = field(default_factory=set)
    bands: set[int] = field(default_factory=set)

    @property
    def tally(self) -> list[tuple[Finding, int]]:
        return [(each, self.findings[each]) for each in Finding if self.findings[each]]

    @property
    def emissions(self) -> str:
        bands = ", ".join(map(str, sorted(self.bands)))
        return " · ".join(filter(None, [", ".join(sorted(self.technologies)), bands]))


def worst_of_each_mast(cells: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    ranked = cells.annotate(place=Window(RowNumber(), partition_by="mast", order_by=WORST_FIRST))
    return ListedCell.objects.filter(pk__in=ranked.filter(place=1).order_by().values("pk"))


def masts_of(cells: QuerySet[ListedCell]) -> dict[str, Mast]:
    masts: dict[str, Mast] = defaultdict(Mast)
    for key, finding, technology, band in cells.order_by().values_list(
        "mast", "finding", "technology", "band"
    ):
        masts[key].findings[Finding(finding)] += 1
        masts[key].technologies |= {technology} - {""}
        if band is not None:
            masts[key].bands.add(band)
    return masts


def carrier_partners(cell_list: CellList, cells: Sequence[ListedCell]) -> dict[int, ListedCell]:
    """By the key of each NR or LTE cell, the cell of the other kind whose carrier it shares."""
    places = {(each.mast, each.band) for each in cells}
    sharing: dict[tuple[str, int | None], dict[int, str]] = defaultdict(dict)
    for masts in batches(sorted({mast for mast, _band in places})):
        there = cell_list.cells.filter(mast__in=masts, technology__in=("LTE", "NR")).order_by()
        for pk, mast, band, technology in there.values_list("pk", "mast", "band", "technology"):
            sharing[mast, band][pk] = technology
    mixed = {place: sharing[place] for place in places if len(set(sharing[place].values())) > 1}
    rows = ListedCell.objects.select_related("evidence").in_bulk(
        [pk for keys in mixed.values() for pk in keys]
    )
    return {
        each.pk: rows[pk]
        for each in cells
        for pk in mixed.get((each.mast, each.band), ())
        if rows[pk].neighbour == each.neighbour
        and share_a_carrier(each.evidence.cell, rows[pk].evidence.cell)
    }
