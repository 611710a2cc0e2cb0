"""The drill's entry point to the product's own `worker` command.

A sweep that the queue hands over waits for the drill's order, so that four start together and
none is under way when the calendar jumps. It then runs on the drill's clock.
"""

import hashlib
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import timedelta
from multiprocessing.connection import Connection
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import time_machine

from coordination.mail import imap
from coordination.services import sweep
from coordination.services.timekeeping import machine
from coordination.site import cli


@dataclass(frozen=True)
class Order:
    # The drill's time less the monotonic clock's, which is the same in every process.
    origin: float
    leap: timedelta = timedelta()
    patience_with_imap_s: float | None = None
    has_plain_pdfs: bool = False

    @contextmanager
    def obeyed(self) -> Iterator[None]:
        with ExitStack() as stack:
            enter = stack.enter_context
            enter(time_machine.travel(self.origin + time.monotonic() + self.leap.total_seconds()))
            if self.leap:  # The kernel's account moves too, as when the system's clock is set.
                booted_at = machine.booted_at() + self.leap
                enter(patch.object(machine, "booted_at", lambda: booted_at))
            if self.patience_with_imap_s:
                enter(patch.object(imap, "BUDGET_S", self.patience_with_imap_s))
            if self.has_plain_pdfs:
                enter(patch("weasyprint.HTML", _Unlaid))
            yield


class _Unlaid:
    """Stands in for WeasyPrint: the digest of a document's text tells one from another as well."""

    def __init__(self, string: str, **_options: object) -> None:
        self.text, self.metadata = string, SimpleNamespace(attachments=[])

    def render(self, **_options: object) -> "_Unlaid":
        return self

    def write_pdf(self, **_options: object) -> bytes:
        return b"%PDF-1.7\n% " + hashlib.sha256(self.text.encode()).hexdigest().encode()


def run(name: str, role: str, line: Connection, log: Path) -> None:
    os.setsid()
    with log.open("a") as output:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(output.fileno(), stream.fileno())
    threading.Thread(target=_end_with_the_drill, daemon=True).start()
    multiprocessing.set_start_method("fork", force=True)  # As in a process started by hand.
    socket.getfqdn = lambda *_: name  # It greets the mail server by this name.
    _put_under_orders(line)
    sys.argv = ["manage.py", "worker", role]
    try:
        cli.main()
    except BaseException:
        traceback.print_exc()
    _end()


def _put_under_orders(line: Connection) -> None:
    real_sweep = sweep.sweep

    def ordered_sweep() -> None:
        line.send([])  # Ready.
        with line.recv().obeyed():
            try:
                problems = real_sweep()
            except Exception as error:
                line.send([repr(error)])
                raise
        line.send(problems)

    sweep.sweep = ordered_sweep


def _end_with_the_drill() -> None:
    multiprocessing.parent_process().join()
    _end()


def _end() -> None:
    """With all its forks, as `serve` or systemd would see to."""
    os.killpg(os.getpid(), signal.SIGKILL)
