"""Assesses a list in background jobs, a chunk at a time. A restart loses no work."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from coordination.models.cell_lists import CellList, OwedChunk
from coordination.rules.cells import CellData
from coordination.services.assessments import assess
from coordination.services.background import enqueue
from coordination.services.cell_lists.listing import store_results
from coordination.services.cell_lists.order import by_site
from coordination.services.cores import MOST_CORES
from coordination.services.record import writing
from coordination.services.register.positions import compare_owed

# Each takes a few seconds, which is also as long as anyone should wait for a page.
CELLS_A_CHUNK = 300
CELLS_A_CHUNK_WITH_TERRAIN = 150
# The workers may be on other machines, so there are jobs enough for as many cores as they use.
JOBS_A_LIST = MOST_CORES
STALLED_AFTER = timedelta(minutes=2)


def owe(
    cell_list: CellList,
    cells: Sequence[CellData],
    *,
    with_terrain: bool,
    positions: Sequence[int] = (),
) -> None:
    """`positions` says where the cells stand, if they are only part of the list."""
    positions = positions or range(len(cells))
    size = CELLS_A_CHUNK_WITH_TERRAIN if with_terrain else CELLS_A_CHUNK
    for chunk in by_site(cells, size):
        cell_list.owed_chunks.create(
            positions=[positions[at] for at in chunk],
            cells=[cell.to_json() for cell in chunk.values()],
        )


def begin(cell_list: CellList) -> None:
    """Assesses a list of one chunk now, and hands a longer one to the workers."""
    if cell_list.owed_chunks.count() > 1:
        _hand_to_workers(cell_list.pk)
    else:
        assess_next(cell_list.pk)
        cell_list.refresh_from_db()


def assess_next(cell_list_pk: int) -> None:
    """One chunk a job, so that other lists get their turn."""
    if chunk := _claim(cell_list_pk):
        assess_chunk(chunk)
    if _claimable().filter(cell_list=cell_list_pk).exists():
        enqueue(assess_next, cell_list_pk)


def assess_chunk(chunk: OwedChunk) -> None:
    assessed = assess(map(CellData.from_json, chunk.cells))
    with writing():
        # A worker taken for dead may still finish. Whoever deletes the chunk stores it.
        if not OwedChunk.objects.filter(pk=chunk.pk).delete()[0]:
            return
        store_results(chunk.cell_list, dict(zip(chunk.positions, assessed, strict=True)))
        CellList.objects.filter(pk=chunk.cell_list_id).update(
            assessed=F("assessed") + len(assessed), last_worked_at=timezone.now()
        )
    if not chunk.cell_list.is_trial:
        compare_owed(chunk.cell_list.cells.values("registered"))


def requeue_stalled() -> None:
    """The sweep's step. It only asks the workers."""
    now = timezone.now()
    stalled = CellList.objects.filter(
        pk__in=_claimable().values("cell_list"), last_worked_at__lt=now - STALLED_AFTER
    )
    for pk in stalled.values_list("pk", flat=True):
        CellList.objects.filter(pk=pk).update(last_worked_at=now)
        _hand_to_workers(pk)


def given_up() -> QuerySet[OwedChunk]:
    """Chunks that failed at every attempt, and wait for a person."""
    return _unclaimed().filter(attempts__gte=OwedChunk.MOST_ATTEMPTS)


def try_again(cell_list: CellList) -> None:
    with writing():
        given_up().filter(cell_list=cell_list).update(attempts=0, claimed_at=None)
        enqueue(assess_next, cell_list.pk)


def _hand_to_workers(cell_list_pk: int) -> None:
    for _ in range(min(_claimable().filter(cell_list=cell_list_pk).count(), JOBS_A_LIST)):
        enqueue(assess_next, cell_list_pk)


def _unclaimed() -> QuerySet[OwedChunk]:
    lapsed = Q(claimed_at__lt=timezone.now() - STALLED_AFTER)
    return OwedChunk.objects.filter(Q(claimed_at=None) | lapsed)


def _claimable() -> QuerySet[OwedChunk]:
    return _unclaimed().filter(attempts__lt=OwedChunk.MOST_ATTEMPTS)


def _claim(cell_list_pk: int) -> OwedChunk | None:
    with writing():
        chunk = _claimable().filter(cell_list=cell_list_pk).first()
        if chunk:
            chunk.claimed_at, chunk.attempts = timezone.now(), chunk.attempts + 1
            chunk.save(update_fields=["claimed_at", "attempts"])
    return chunk
