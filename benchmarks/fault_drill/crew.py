"""The worker processes, which the drill starts, kills and starts again."""

import itertools
import multiprocessing
import os
import signal
import time
from collections import Counter
from contextlib import suppress
from datetime import datetime
from multiprocessing.connection import Connection, wait
from pathlib import Path

from django.conf import settings

from benchmarks.fault_drill import worker
from benchmarks.fault_drill.facts import Death
from benchmarks.fault_drill.plan import ZONE
from coordination.services.background import SWEEP_QUEUE, sweep_soon

SWEEPS_AT_ONCE = 4
PATIENCE_S = 600

_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload([f"{__package__}.preload"])
_numbers = itertools.count(1)


def _log() -> Path:
    return settings.DATA_DIR / "workers.log"


class Worker:
    def __init__(self, role: str) -> None:
        self.name = f"worker-{next(_numbers)}.example"
        self.is_ready = self.is_killed = self.ended_by_itself = False
        self.line, its_end = _forks.Pipe()
        self._process = _forks.Process(target=worker.run, args=(self.name, role, its_end, _log()))
        self._process.start()
        its_end.close()

    def hear(self) -> list[str] | None:
        """What it has to report, or None if it has died."""
        with suppress(EOFError, ConnectionError):
            return self.line.recv()
        self.ended_by_itself = not self.is_killed
        self.kill()
        return None

    def kill(self) -> None:
        """Once only: afterwards its number may be another process's."""
        if not self.is_killed:
            self.is_killed = True
            self._process.kill()  # It may not have a group of its own yet.
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)


class Crew:
    def __init__(self, tally: Counter[str]) -> None:
        self.tally = tally
        self.deaths: list[Death] = []
        self.sweepers = [Worker(SWEEP_QUEUE) for _ in range(SWEEPS_AT_ONCE)]
        self.beat = Worker("beat") if settings.REDIS_URL else None

    def muster(self) -> None:
        """Returns when every worker has taken a sweep from the real queue."""
        give_up_at = time.monotonic() + PATIENCE_S
        if self.beat and self.beat.is_killed:
            self.beat = Worker("beat")
        while awaited := self._awaited():
            for _ in awaited:
                sweep_soon()
            for line in wait(awaited, timeout=0.3):
                awaited[line].is_ready = awaited[line].hear() is not None
            _check_patience(give_up_at)

    def begin_sweeps(self, order: worker.Order) -> None:
        self._began_at = datetime.now(ZONE)
        for each in self.sweepers:
            each.is_ready = False
            with suppress(ConnectionError):
                each.line.send(order)
        self.tally["sweeps, four at a time"] += len(self.sweepers)

    def await_sweeps(self) -> list[str]:
        """Returns the problems that they report."""
        problems = []
        for each in self.sweepers:
            give_up_at = time.monotonic() + PATIENCE_S
            while not each.line.poll(1):
                _check_patience(give_up_at)
            if (reported := each.hear()) is not None:
                problems += reported
            elif each.ended_by_itself:  # This excuses no repeated message.
                problems.append(f"{each.name} ended by itself")
                self.tally["workers that ended by themselves"] += 1
            else:
                self.deaths.append(Death(each.name, self._began_at))
        return problems

    def close(self) -> None:
        for each in filter(None, [*self.sweepers, self.beat]):
            each.kill()

    def _awaited(self) -> dict[Connection, Worker]:
        self.sweepers = [Worker(SWEEP_QUEUE) if w.is_killed else w for w in self.sweepers]
        return {each.line: each for each in self.sweepers if not each.is_ready}


def _check_patience(give_up_at: float) -> None:
    if time.monotonic() > give_up_at:
        raise TimeoutError(f"A worker has hung. The log ends:\n{_log().read_text()[-4000:]}")
