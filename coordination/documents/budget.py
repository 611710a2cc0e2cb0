"""The way from e.r.p. to the field at each worst point, in figures that add up as printed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from coordination.radio.results import WorstPoint


class BudgetRow(NamedTuple):
    label: str
    # For each point. None where the step did nothing there.
    db: tuple[float | None, ...]


def budget(points: Sequence[WorstPoint]) -> list[BudgetRow]:
    columns = [_rounded_terms(point) for point in points]
    rows = [
        BudgetRow(label, tuple(column.get(label) for column in columns))
        for label in _labels_in_order(points)
    ]
    power, *corrections = rows
    return [power, *(row for row in corrections if any(row.db))]


def _rounded_terms(point: WorstPoint) -> dict[str, float]:
    """Each is rounded up or down to 0.01 dB; those nearest the upper figure make up the total."""
    exact = [round(100 * term.db, 6) for term in point.terms]
    hundredths = [math.floor(each) for each in exact]
    missing = round(100 * round(point.field_dbuv_m, 2)) - sum(hundredths)
    nearest_first = sorted(range(len(exact)), key=lambda row: hundredths[row] - exact[row])
    for row in nearest_first[:missing]:
        hundredths[row] += 1
    return {term.label: each / 100 for term, each in zip(point.terms, hundredths, strict=True)}


def _labels_in_order(points: Sequence[WorstPoint]) -> list[str]:
    """A point has rows only for the steps that changed its field."""
    labels: list[str] = []
    for point in points:
        after = 0
        for term in point.terms:
            if term.label not in labels:
                labels.insert(after, term.label)
            after = labels.index(term.label) + 1
    return labels
