import argparse
import os
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from coordination.management import base, supervisor
from coordination.management.cluster import run_cluster
from coordination.services.background import JOB_QUEUE, SWEEP_QUEUE, become_worker
from coordination.services.cores import usable_cores
from coordination.services.timekeeping.doubts import Watch

BEAT = "beat"


def roles() -> list[str]:
    return [SWEEP_QUEUE, JOB_QUEUE, BEAT] if settings.REDIS_URL else [SWEEP_QUEUE, JOB_QUEUE]


class Command(base.Command):
    help = "Runs one part of the background work: on Celery with REDIS_URL, or else on django-q2."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("role", choices=[SWEEP_QUEUE, JOB_QUEUE, BEAT])
        parser.add_argument(
            "--processes", type=int, help="default: one a core for assessments, otherwise 1"
        )
        parser.add_argument("--supervised", action="store_true", help=argparse.SUPPRESS)

    def handle(self, *, role: str, processes: int | None, supervised: bool, **_: Any) -> None:
        if role not in roles():
            raise CommandError("Beat needs REDIS_URL. Without it `worker sweep` keeps time.")
        if processes is None:
            processes = usable_cores() if role == JOB_QUEUE else 1
        if processes < 1:
            raise CommandError("--processes must be 1 or more.")
        if supervised:
            supervisor.end_with_supervisor()
        if role == JOB_QUEUE:
            os.nice(10)  # Pages and deadlines come first.
        become_worker(before_each_task=Watch().look)

        if not settings.REDIS_URL:
            run_cluster(role, processes)
        elif role == BEAT:
            run_celery("beat")
        else:
            run_celery("worker", f"--queues={role}", f"--hostname={role}@%h", f"-c{processes}")


def run_celery(*arguments: str) -> None:
    from celery.bin.celery import celery  # Slow to import, and a small office never needs it.

    os.environ["CELERY_SKIP_CHECKS"] = "1"
    celery.main(["--app=coordination.site.celery", "--quiet", *arguments])
