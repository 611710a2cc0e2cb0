import os

import pytest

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
