"""Home cells that lie outside their operator's rights of use."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import F
from django.utils.translation import gettext as _

from coordination.models.base import folded
from coordination.models.office import Office
from coordination.models.rights import RightOfUse
from coordination.rules.cells import CellData
from coordination.rules.rights import Holding, covered, held_on


def rights_warnings(cells: Iterable[CellData]) -> list[str]:
    """For each cell in order its warning, or "". Two queries, however many cells there are.

    An office with no rights on file at all keeps them elsewhere, and is not warned.
    """
    office = Office.current()
    today = office.today()
    holdings: dict[str, list[Holding]] = defaultdict(list)
    rights = RightOfUse.objects.filter(operator__country=office.country)
    # One row for each of the holder's other names.
    named = rights.annotate(other_name=F("operator__other_names__folded_name"))
    for right in named.select_related("operator"):
        for name in {right.operator.folded_name, right.other_name} - {None}:
            if right.holding not in holdings[name]:
                holdings[name].append(right.holding)
    return [
        _warning(cell, holdings.get(folded(cell.operator), []), today)
        if holdings and cell.country == office.country
        else ""
        for cell in cells
    ]


def _warning(cell: CellData, holdings: list[Holding], today: date) -> str:
    if not cell.operator or cell.block is None:
        return ""
    if not holdings:
        return _("No right of use is on file for %(operator)s.") % {"operator": cell.operator}
    # A planned cell needs the right only once it goes into service.
    day = max(today, cell.in_service or today)
    held = held_on(holdings, day)
    if covered(cell.block, held):
        return ""
    if held:
        message = _("%(block)s lies outside the rights of %(operator)s on %(date)s: %(held)s.")
    else:
        message = _("%(operator)s holds no right of use on %(date)s.")
    return message % {
        "block": cell.block,
        "operator": cell.operator,
        "date": day,
        "held": ", ".join(map(str, held)),
    }
