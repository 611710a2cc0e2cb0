"""What an officer weighs before answering: missing data, home cells nearby, operators' views."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from django.db.models import prefetch_related_objects

from coordination.models.incoming import OperatorView
from coordination.models.office import Office
from coordination.models.requests import Request, RequestedCell
from coordination.radio.advice import own_margin_db
from coordination.rules.codes import preferential_runs
from coordination.rules.columns import annex_item_of, label_of
from coordination.rules.proposals import Codes, Margins, Proposal, propose
from coordination.services.incoming.nearby import HomeCells, Nearby, codes_of

_NEAREST_SHOWN = 5


@dataclass(frozen=True)
class Study:
    cell: RequestedCell
    # Clashes first, then by distance.
    nearby: list[Nearby]

    @property
    def clashes(self) -> list[Nearby]:
        return list(takewhile(lambda each: each.clashes, self.nearby))

    @property
    def shown(self) -> list[Nearby]:
        return self.nearby[: len(self.clashes) + _NEAREST_SHOWN]

    @property
    def not_shown(self) -> int:
        return len(self.nearby) - len(self.shown)

    @property
    def taken_codes(self) -> set[int]:
        return codes_of(self.nearby, self.cell.evidence.cell)

    @property
    def missing(self) -> list[str]:
        return missing_items(self.cell)


class Weighed(NamedTuple):
    study: Study
    views: list[OperatorView]
    proposal: Proposal


def missing_items(cell: RequestedCell) -> list[str]:
    """Each with its letter in Annex 6."""
    columns = cell.evidence.cell.missing_for_request()
    lettered = ((label_of(each), annex_item_of(each)) for each in columns)
    return [f"{label} ({item})" if item else label for label, item in lettered]


def study(cells: Sequence[RequestedCell]) -> list[Study]:
    """In a fixed number of queries, however many the cells."""
    data = [cell.evidence.cell for cell in cells]
    home = HomeCells(data)
    return [Study(cell, home.near(each)) for cell, each in zip(cells, data, strict=True)]


def weighed(request: Request, cells: Sequence[RequestedCell]) -> list[Weighed]:
    """Each cell's study, with our operators' views and the answer that all this suggests."""
    office, views = Office.current(), defaultdict(list)
    margins = Margins(office.tolerated_excess_db, office.greatest_cut_db)
    given = OperatorView.objects.filter(cell__request=request)
    for view in given.select_related("consultation__operator"):
        views[view.cell_id].append(view)
    prefetch_related_objects([cell.evidence for cell in cells], "version")
    found = []
    for each in study(cells):
        evidence, own = each.cell.evidence, views[each.cell.pk]
        version = evidence.version
        own_db = own_margin_db(evidence.assessment, version.terms) if version else None
        codes = Codes(preferential_runs(evidence.cell, request.terms), each.taken_codes, own_db)
        judgement, said = evidence.assessment.judgement, [view.ruling for view in own]
        found.append(Weighed(each, own, propose(evidence.cell, judgement, margins, codes, said)))
    return found
