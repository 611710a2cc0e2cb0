"""Keeps `serve`'s workers running, and leaves none behind."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

logger = logging.getLogger(__name__)

GRACE_SECONDS = 10  # For a sweep to finish the message that it is sending.
LONGEST_PAUSE_SECONDS = 60


class Worker:
    """One `worker` command, in a process group of its own so that all its forks end with it."""

    def __init__(self, role: str) -> None:
        self.role = role
        self.pause = 0.0
        self.start()

    def start(self) -> None:
        self.started_at = time.monotonic()
        self.restart_at: float | None = None
        self.process = subprocess.Popen(
            [sys.executable, sys.argv[0], "worker", self.role, "--supervised"],
            stdin=subprocess.PIPE,
            start_new_session=True,
        )

    def revive(self) -> None:
        """Starts a dead worker again, after a pause that grows while it keeps dying."""
        now = time.monotonic()
        if self.restart_at is not None:
            if now >= self.restart_at:
                self.start()
        elif self.process.poll() is not None:
            self.kill()
            ran_well = now - self.started_at > LONGEST_PAUSE_SECONDS
            self.pause = 1 if ran_well else min(2 * self.pause or 1, LONGEST_PAUSE_SECONDS)
            self.restart_at = now + self.pause
            logger.error(
                "The scheduler's %s worker died (exit status %d). Starting it again in %d s.",
                *(self.role, self.process.returncode, self.pause),
            )

    def kill(self) -> None:
        if self.restart_at is not None:
            return  # Killed already: by now its number may be another process's.
        with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for "none".
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()


def stop(workers: Sequence[Worker]) -> None:
    """Asks all to finish, then ends those that have not. A second Ctrl-C skips the wait."""
    deadline = time.monotonic() + GRACE_SECONDS
    try:
        for worker in workers:
            worker.process.terminate()
        for worker in workers:
            worker.process.wait(max(deadline - time.monotonic(), 0))
    except (subprocess.TimeoutExpired, KeyboardInterrupt):
        pass
    finally:
        for worker in workers:
            worker.kill()


def treat_sigterm_as_ctrl_c() -> None:
    # SIGINT too, because a shell has its background jobs ignore it.
    for request in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request, signal.default_int_handler)


def end_with_supervisor() -> None:
    """For a worker: its standard input closes when `serve` is gone, even by SIGKILL."""

    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
