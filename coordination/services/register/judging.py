"""Judging the register's cells again, when what they were judged by has changed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from uuid import uuid4

from django.db.models import QuerySet

from coordination.models.evidence import Evidence
from coordination.models.register import RegisteredCell
from coordination.services.assessments import assess, no_longer_covered
from coordination.services.background import enqueue
from coordination.services.record import writing
from coordination.services.register.batches import batches
from coordination.services.register.entries import enter_again

_CELLS_A_JOB = 250


def judge_again(cells: Iterable[RegisteredCell], *, reason: str) -> None:
    """Does the radio work now, so never call it inside a transaction or from the sweep."""
    for batch in batches(list(cells)):
        assessed = _assess_rows(batch)
        with writing():
            # A list may have changed or suppressed a cell while it was being assessed.
            rows = RegisteredCell.objects.filter(pk__in=[each.pk for each in batch])
            current = list(rows.current().select_related("evidence"))
            enter_again(current, assessed, reason.partition("\t")[0])
            rows.filter(judging_owed=reason).update(judging_owed="")


def _assess_rows(rows: Sequence[RegisteredCell]) -> list[Evidence]:
    """A cell has a row for each neighbour, and one of them may have lost its arrangement."""
    neighbours = defaultdict(set)
    for row in rows:
        neighbours[row.cell].add(row.neighbour)
    evidence, uncovered = [], []
    for (cell, on_file), found in zip(neighbours.items(), assess(neighbours), strict=True):
        lost = on_file - {"", *(each.neighbour for each in found)}
        evidence += [each for each in found if each.neighbour or not lost]
        uncovered += [(cell, neighbour) for neighbour in sorted(lost)]
    return evidence + no_longer_covered(uncovered)


def judge_later(cells: QuerySet[RegisteredCell], reason: str) -> None:
    """Has the cells judged again in the background. Safe in a transaction or the sweep."""
    with writing():
        # Unique, so that a job which began before this change does not clear its mark.
        cells.update(judging_owed=f"{reason[:160]}\t{uuid4().hex}")
        judge_soon()


def judge_all_again(reason: str) -> None:
    judge_later(RegisteredCell.objects.current(), reason)


def judge_soon() -> None:
    """Also a step of the sweep, which finds what a lost job left undone."""
    if RegisteredCell.objects.exclude(judging_owed="").exists():
        enqueue(judge_owed)


def judge_owed() -> None:
    owed = RegisteredCell.objects.exclude(judging_owed="").order_by("pk")
    if reason := owed.values_list("judging_owed", flat=True).first():
        cells = owed.filter(judging_owed=reason).select_related("evidence")[:_CELLS_A_JOB]
        judge_again(cells, reason=reason)
        judge_soon()
