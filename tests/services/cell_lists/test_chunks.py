from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from coordination.models.cell_lists import OwedChunk
from coordination.services.attention.register import items
from coordination.services.cell_lists import chunks
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.services.register.support import on_file, upload

IDS = [f"C{number}" for number in range(5)]


@pytest.fixture
def large(office, monkeypatch):
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 2)
    return upload(*(sample(cell_id=each, longitude=26 - at / 100) for at, each in enumerate(IDS)))


def test_a_large_list_is_left_to_the_workers_and_keeps_its_order(large, run_jobs):
    assert large.assessed == 0
    run_jobs()
    large.refresh_from_db()
    assert large.is_finished
    assert [str(each) for each in large.cells.all()] == IDS


def test_after_a_restart_the_sweep_requeues_but_assesses_nothing(large, run_jobs, time_machine):
    connection.run_on_commit.clear()
    OwedChunk.objects.filter(pk=large.owed_chunks.first().pk).update(
        claimed_at=timezone.now(), attempts=1
    )
    sweep()
    assert run_jobs() == 0
    time_machine.move_to(timezone.now() + chunks.STALLED_AFTER + timedelta(seconds=1))
    assert sweep() == []
    assert not large.cells.exists()
    run_jobs()
    assert large.cells.count() == 5


def test_a_chunk_run_twice_is_stored_once(large):
    one, same = OwedChunk.objects.first(), OwedChunk.objects.first()
    chunks.assess_chunk(one)
    chunks.assess_chunk(same)
    large.refresh_from_db()
    assert (large.assessed, large.cells.count()) == (2, 2)


def test_a_late_chunk_does_not_undo_a_newer_list(large, run_jobs):
    upload(sample(cell_id="C0", erp_dbw=10))
    run_jobs()
    assert on_file("C0").erp_dbw == 10


def test_a_chunk_that_always_fails_waits_for_a_person(large, run_jobs, office):
    OwedChunk.objects.filter(pk=large.owed_chunks.first().pk).update(
        attempts=OwedChunk.MOST_ATTEMPTS
    )
    run_jobs()
    assert large.cells.count() == 3
    assert large.get_absolute_url() in [each.url for each in items(office.today())]
    chunks.try_again(large)
    run_jobs()
    assert large.cells.count() == 5
