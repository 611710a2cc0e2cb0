"""Sharing the radio work among the processor's cores."""

import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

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


def on_every_core(work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
    """The result of each task, in order. For a command: `work` must not use the database.

    The first task is done here, so that the processes forked after it inherit what it prepared.
    So is any that fails elsewhere, which brings its error out whole.
    """
    yield from map(work, tasks[:1])
    done, processes = 1, min(usable_cores(), len(tasks) - 1)
    if processes > 1 and "fork" in multiprocessing.get_all_start_methods():
        pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _adopt, (work,))
        try:
            for task, outcome in zip(tasks[1:], pool.map(_attempt, tasks[1:]), strict=True):
                yield outcome[0] if outcome else work(task)
                done += 1
        except BrokenProcessPool:
            pass  # A process was killed, most likely for memory: this one goes on alone.
        finally:
            pool.shutdown(cancel_futures=True)
    yield from map(work, tasks[done:])


# In a forked process, what it is there to do.
_work: list[Callable[[Any], Any]] = []


def _adopt(work: Callable[[Any], Any]) -> None:
    _work.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)


def _attempt(task: Any) -> list[Any]:
    try:
        return [_work[0](task)]
    except Exception:
        return []


def _quota() -> int:
    try:
        allowed, period = map(int, CPU_QUOTA.read_text().split())
    except (OSError, ValueError):  # No such file, or "max".
        return MOST_CORES
    return math.ceil(allowed / period)
