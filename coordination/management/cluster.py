"""A django-q2 cluster for one queue."""

import uuid
from multiprocessing import Event, Process

from django.conf import settings
from django.core.management.base import CommandError
from django_q.brokers import get_broker
from django_q.cluster import Sentinel
from django_q.conf import Conf

from coordination.management.supervisor import treat_sigterm_as_ctrl_c
from coordination.services import background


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
    guard = Guard(Event(), Event(), uuid.uuid4(), get_broker(queue), timeout, start=False)
    guard.spawn_cluster()
    try:
        treat_sigterm_as_ctrl_c()  # Only now: the forks must not inherit it.
        guard.guard()
    except KeyboardInterrupt:
        if sweeps:  # Let mail in flight finish. An assessment is simply done again.
            guard.stop_event.set()
            guard.stop()
