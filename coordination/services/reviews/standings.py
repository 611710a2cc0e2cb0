"""Where an operator's cells stand, for its page."""

from typing import NamedTuple

from django.db.models import Count, F

from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.register import RegisteredCell
from coordination.rules.standing import Standing
from coordination.services.reviews import clearing

MOST_SHOWN = 15


class Standings(NamedTuple):
    tally: list[tuple[Standing, int]]
    # Those with the least room, each with whether it is cleared.
    first: list[tuple[RegisteredCell, bool]]
    cleared: int
    to_clear: int

    @property
    def size(self) -> int:
        return sum(count for _standing, count in self.tally)


def standings_of(operator: Operator) -> Standings:
    cells = RegisteredCell.objects.current().filter(holder=operator)
    counts = dict(cells.order_by().values_list("standing").annotate(size=Count("*")))
    is_home = operator.country == Office.current().country
    settled = clearing.digests(operator) if is_home else {}
    owed = clearing.to_clear(operator, settled)
    worst = cells.order_by(F("margin_db").asc(nulls_last=True), "pk")[:MOST_SHOWN]
    return Standings(
        [(each, counts[each]) for each in Standing if each in counts],
        [
            (cell, cell.pk in settled and cell.pk not in owed)
            for cell in worst.prefetch_related("basis", "pending")
        ],
        len(settled) - len(owed),
        len(owed),
    )
