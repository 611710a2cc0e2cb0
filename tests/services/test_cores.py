import os

import pytest

from coordination.rules.faults import BadInput, Fault
from coordination.services import cores


@pytest.mark.parametrize(
    ("visible", "quota", "usable"),
    [(4, "max 100000", 4), (4, None, 4), (64, "150000 100000", 2), (64, "max 100000", 8)],
)
def test_cores_are_counted_within_a_containers_quota(monkeypatch, tmp_path, visible, quota, usable):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: range(visible), raising=False)
    monkeypatch.setattr(cores, "CPU_QUOTA", tmp_path / "cpu.max")
    if quota:
        cores.CPU_QUOTA.write_text(quota)
    assert cores.usable_cores() == usable


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)


def test_work_is_shared_and_comes_back_in_order(two_cores):
    numbers, pids = zip(*cores.on_every_core(lambda n: (n, os.getpid()), range(9)), strict=True)
    assert numbers == tuple(range(9))
    assert pids[0] == os.getpid()
    assert os.getpid() not in pids[1:]


def test_a_refusal_in_another_process_arrives_whole(two_cores):
    def work(number):
        if number == 3:
            raise BadInput([Fault("Damaged.", file="tile.tif")])

    with pytest.raises(BadInput, match=r"^tile\.tif: Damaged\.$"):
        list(cores.on_every_core(work, range(6)))


def test_the_work_of_a_process_that_dies_is_still_done(two_cores):
    parent = os.getpid()

    def work(number):
        if number == 3 and os.getpid() != parent:
            os._exit(1)
        return number

    assert list(cores.on_every_core(work, range(6))) == list(range(6))
