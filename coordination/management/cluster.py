"""A django-q2 cluster for one queue."""

import logging
import threading
import time
import uuid
from multiprocessing import Event, Process

from django.conf import settings
from django.core.management.base import CommandError
from django.db import Error as DatabaseFault
from django.db import connection
from django_q.brokers import get_broker
from django_q.cluster import Sentinel
from django_q.conf import Conf
from django_q.signals import pre_execute

from coordination.management.supervisor import treat_sigterm_as_ctrl_c
from coordination.services import background

logger = logging.getLogger(__name__)

HEALING_EVERY_S = 10


class Pause(threading.Event):
    """The guard's wait between its rounds, which also heals the schedule.

    No sweep could do that: with its next run a year ahead there is none. Nor will django-q2's own
    event do, since it waits until a time of day, which a clock that is set back puts off too.
    """

    _healed_at = 0.0

    def wait(self, timeout: float | None = None) -> bool:
        time.sleep(timeout or 0)
        if Conf.SCHEDULER and time.monotonic() - self._healed_at > HEALING_EVERY_S:
            self._healed_at = time.monotonic()
            try:
                background.heal_schedule()
            except DatabaseFault as error:
                logger.error("The schedule could not be checked: %s", error)
                connection.close()
        return self.is_set()


class Guard(Sentinel):
    def reincarnate(self, process: Process) -> None:
        # django-q2 would start a replacement. But a process killed while it waits for work takes
        # the queue's lock with it, and the replacement then waits for ever, looking healthy.
        raise CommandError("A process of the cluster died or overran, so all of it must restart.")


def run_cluster(queue: str, processes: int) -> None:
    """Runs until SIGTERM or Ctrl-C."""
    sweeps = queue == background.SWEEP_QUEUE
    if sweeps:
        background.start_sweeping()
    else:
        background.resume_jobs()
    Conf.SCHEDULER, Conf.WORKERS = sweeps, processes
    timeout = settings.SWEEP_TIMEOUT_SECONDS if sweeps else settings.JOB_TIMEOUT_SECONDS
    pre_execute.connect(background.begin_task)
    guard = Guard(Pause(), Event(), uuid.uuid4(), get_broker(queue), timeout, start=False)
    guard.spawn_cluster()
    try:
        treat_sigterm_as_ctrl_c()  # Only now: the forks must not inherit it.
        guard.guard()
    except KeyboardInterrupt:
        if sweeps:  # Let mail in flight finish. An assessment is simply done again.
            guard.stop_event.set()
            guard.stop()
