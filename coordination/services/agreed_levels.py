"""Which cells an operator arrangement covers."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date

import shapely

from coordination.models.base import folded
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.rules.rights import covered
from coordination.rules.validity import Standing
from coordination.rules.verdict import AgreedLevels


class Scope:
    """A participant's cells, on the frequencies that it takes part with, sited in the area."""

    def __init__(self, arrangement: OperatorArrangement) -> None:
        self.key = arrangement.version.key
        self.levels = arrangement.levels
        self.area = arrangement.area
        shapely.prepare(self.area)
        self.bands: dict[tuple[str, str], list[Band]] = defaultdict(list)
        for each in arrangement.participants.all():
            for name in each.operator.all_names:
                self.bands[each.operator.country, folded(name)].append(each.band)

    def __contains__(self, cell: CellData) -> bool:
        bands = self.bands.get((cell.country, folded(cell.operator)), [])
        if cell.block is None or not covered(cell.block, bands):
            return False
        if self.area is None:
            return True
        if cell.longitude is None or cell.latitude is None:
            return False
        return bool(shapely.intersects_xy(self.area, cell.longitude, cell.latitude))


def agreed_levels_on(day: date) -> Callable[[CellData, Arrangement], Iterable[AgreedLevels]]:
    """For `Assessor.assess`. The database is read here, once, and not for each cell."""
    scopes = [
        Scope(each)
        for each in OperatorArrangement.objects.order_by("pk")
        if each.conditions.standing_on(day) is Standing.VALID
    ]

    def levels_for(cell: CellData, under: Arrangement) -> list[AgreedLevels]:
        return [scope.levels for scope in scopes if scope.key == under.key and cell in scope]

    return levels_for
