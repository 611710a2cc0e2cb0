"""Cuts off work that outlasts its time."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from django.db import connection


class Overrun(BaseException):
    """Not an Exception, so that code which forgives a bad message or file cannot swallow it."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raises Overrun inside the block, whose open transaction is then rolled back.

    Only a process's main thread can be interrupted; workers and commands sweep in theirs.
    Never put the sending of mail inside: a message cut off after its acceptance would go twice.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def cut_off(number: int, frame: FrameType | None) -> None:
        raise Overrun(f"cut off after {seconds:g} s")

    began = time.monotonic()
    # django-q2 times a whole task by the same alarm, so that one is put back afterwards.
    outer_s, outer_repeat_s = signal.setitimer(signal.ITIMER_REAL, 0)
    outer_handler = signal.signal(signal.SIGALRM, cut_off)
    try:
        # Again every second, should some clean-up swallow it or stick in its turn.
        signal.setitimer(signal.ITIMER_REAL, seconds, 1)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except Overrun:
        if not connection.in_atomic_block:
            connection.close()  # It may have been half-way through a query.
        raise
    finally:
        signal.signal(signal.SIGALRM, outer_handler)
        if outer_s:
            left_s = max(outer_s - (time.monotonic() - began), 0.001)
            signal.setitimer(signal.ITIMER_REAL, left_s, outer_repeat_s)
