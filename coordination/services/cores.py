"""How many processes should share the radio work."""

import math
import os
from pathlib import Path

# Each process may keep 200 MB of heights, and all of them queue for one lock to store results.
MOST_CORES = 8
# A container sees all the cores of its host, and is held to its share of them here.
CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min(cores, _quota(), MOST_CORES)


def _quota() -> int:
    try:
        allowed, period = map(int, CPU_QUOTA.read_text().split())
    except (OSError, ValueError):  # No such file, or "max".
        return MOST_CORES
    return math.ceil(allowed / period)
