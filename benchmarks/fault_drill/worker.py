"""The drill's entry point to the product's own `worker` command.

It adds two things. A sweep that the queue hands over waits for the drill's word, so that four
start together and none is under way when the calendar jumps. And it runs on the drill's clock.
"""

import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

import time_machine

from coordination.services import sweep
from coordination.site import cli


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
        # The monotonic clock is the same in every process, so all of them tick together.
        with time_machine.travel(line.recv() + time.monotonic()):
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
