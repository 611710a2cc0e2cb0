"""Cells and operators that may be on file twice. Staff are asked once about each pair."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from django.db.models import F, Q, QuerySet

from coordination.models.operators import Operator
from coordination.models.register import PossibleDouble, RegisteredCell
from coordination.rules.likeness import degrees_apart, metres_apart, trading_name
from coordination.services.register.batches import AT_ONCE, batches
from coordination.services.register.matching import Masts

# A row that resembles more than these is a copy of a template, and no double.
_MOST_A_CELL = 3
_NEAR_DEG, _MOST_NEAR = 0.045, 200


def suspect(new: Sequence[RegisteredCell], *, apart_from: Iterable[RegisteredCell] = ()) -> None:
    """Pairs new rows with those of the same antenna, or of the same ID where one lacks an operator.

    `apart_from` are the rows of the same file, which says itself that they are other cells.
    """
    others, masts = {row.pk for row in apart_from}, Masts(new)
    namesakes = defaultdict(list)
    for ids in batches(list({row.cell_id for row in new})):
        rows = RegisteredCell.objects.filter(cell_id__in=ids).order_by("pk")
        columns = "pk", "country", "neighbour", "operator_key", "cell_id"
        for each in rows.values_list(*columns, named=True):
            namesakes[each.country, each.cell_id].append(each)
    pairs = []
    for row in new:
        unnamed = [
            each
            for each in namesakes[row.country, row.cell_id]
            if bool(each.operator_key) != bool(row.operator_key)
        ]
        alike = {
            each.pk: None
            for each in (*unnamed, *masts.twins_of(row))
            if each.pk < row.pk and each.pk not in others and each.neighbour == row.neighbour
        }
        pairs += [(pk, row.pk) for pk in list(alike)[:_MOST_A_CELL]]
    ask_about(pairs)


def ask_about(pairs: Iterable[tuple[int, int]]) -> None:
    """Each is the keys of two rows. A pair that staff have answered is not asked again."""
    PossibleDouble.objects.bulk_create(_doubts(pairs), AT_ONCE, ignore_conflicts=True)


def keep_apart(pairs: Iterable[tuple[int, int]]) -> None:
    """For rows that staff have told apart in answer to another question."""
    for each in _doubts(pairs):
        PossibleDouble.objects.update_or_create(
            {"are_distinct": True}, earlier_id=each.earlier_id, later_id=each.later_id
        )


def open_cell_pairs() -> QuerySet[PossibleDouble]:
    return PossibleDouble.objects.filter(are_distinct=False)


def near(cell: RegisteredCell) -> list[RegisteredCell]:
    """The rows that staff may name as the cell's double, the likeliest first."""
    alike = Q(cell_id=cell.cell_id)
    if cell.latitude is not None and cell.longitude is not None:
        alike |= Q(
            latitude__range=(cell.latitude - _NEAR_DEG, cell.latitude + _NEAR_DEG),
            longitude__range=(cell.longitude - 2 * _NEAR_DEG, cell.longitude + 2 * _NEAR_DEG),
        )
    rows = RegisteredCell.objects.filter(alike, country=cell.country).exclude(pk=cell.pk)
    if cell.neighbour:
        rows = rows.filter(neighbour__in=[cell.neighbour, ""])

    def unlikeness(row: RegisteredCell) -> tuple[bool, float, bool, float]:
        km = round((metres_apart(cell, row) or 0) / 1000, 1)
        other_carrier = row.frequency_mhz != cell.frequency_mhz
        return row.cell_id != cell.cell_id, km, other_carrier, degrees_apart(cell, row)

    return sorted(rows, key=unlikeness)[:_MOST_NEAR]


def open_operator_pairs() -> list[tuple[Operator, Operator]]:
    """Names alike but for a legal form or punctuation, or two names for the same cells."""
    operators = Operator.objects.in_bulk()
    trading = defaultdict(list)
    for pk, each in sorted(operators.items()):
        trading[each.country, trading_name(each.folded_name)].append(pk)
    pairs = {pair for alike in trading.values() for pair in combinations(alike, 2)}
    same_cells = open_cell_pairs().filter(earlier__cell_id=F("later__cell_id")).order_by()
    for one, other in same_cells.values_list("earlier__holder", "later__holder").distinct():
        if one and other and one != other:
            pairs.add((min(one, other), max(one, other)))
    if pairs:
        told_apart = Operator.distinct_from.through.objects
        pairs -= set(told_apart.values_list("from_operator", "to_operator"))
    return [(operators[one], operators[other]) for one, other in sorted(pairs)]


def _doubts(pairs: Iterable[tuple[int, int]]) -> list[PossibleDouble]:
    return [PossibleDouble(earlier_id=min(pair), later_id=max(pair)) for pair in pairs]
