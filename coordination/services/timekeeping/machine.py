"""The machine's own account of time, as the kernel gives it.

It is read from /proc, so a process that was given another date on purpose, by faketime or
time-machine, still learns the machine's. Only setting the system's clock moves it.
"""

import re
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

PROC = Path("/proc")


def boot_id() -> str:
    """New at each start of the machine. Empty where the system does not say."""
    return _read("sys/kernel/random/boot_id").strip()


def uptime() -> timedelta:
    """Counts on steadily, also while the machine sleeps, whatever is done to its clock."""
    stated = _read("uptime").partition(" ")[0]
    return timedelta(seconds=float(stated) if stated else time.monotonic())


def booted_at() -> datetime | None:
    """The system's clock less the uptime."""
    stated = re.search(r"^btime (\d+)$", _read("stat"), re.MULTILINE)
    return datetime.fromtimestamp(int(stated[1]), UTC) if stated else None


def _read(name: str) -> str:
    try:
        return (PROC / name).read_text()
    except OSError:
        return ""
