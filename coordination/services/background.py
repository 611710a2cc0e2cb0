"""Hands work to django-q2, or to Celery where REDIS_URL is set.

A queue only says "look now". What is owed lives in SQL, so every job must be safe to run twice,
and the sweep must find whatever a lost job left undone.
"""

import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any, cast

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django_q.models import Failure, OrmQ, Schedule
from django_q.tasks import async_task

from coordination.models.heartbeats import LEEWAY

# Two queues with workers of their own, so that no amount of radio work can delay a deadline.
SWEEP_QUEUE = "sweep"
JOB_QUEUE = "assessments"

SWEEP = "coordination.services.sweep.sweep"

# The queue holds the name, so a function may move while its jobs wait. Never change a name.
JOBS = {
    "assess-list": "coordination.services.cell_lists.chunks.assess_next",
    "judge-register": "coordination.services.register.judging.judge_owed",
    "compare-versions": "coordination.services.register.positions.compare_owed",
    "forecast": "coordination.services.amendments.forecast.continue_forecast",
    "issue-decision": "coordination.services.requests.due.issue_and_send",
    "make-documents": "coordination.services.paperwork.carry_out",
    # What that one may be asked to make.
    "send-letter": "coordination.services.letters.dispatch.send_as_approved",
    "letter-to-sign": "coordination.services.letters.signing.letter_to_sign",
    "container-to-sign": "coordination.services.letters.signing.container_to_sign",
    "case-file": "coordination.services.downloads.case_file",
    "bureau-file": "coordination.services.downloads.bureau_file",
    "enclosure": "coordination.services.downloads.enclosure",
    "request-evidence": "coordination.services.downloads.request_evidence",
    "draft-report": "coordination.services.downloads.draft_report",
    "draft-amendment": "coordination.services.downloads.draft_amendment",
    "cell-evidence": "coordination.services.downloads.cell_evidence",
}
_NAMES = {path: name for name, path in JOBS.items()}

# What a worker's process does before each task. Empty in any other process.
_before_tasks: list[Callable[[], object]] = []


def become_worker(before_each_task: Callable[[], object]) -> None:
    """For the `worker` command, whose forks inherit it."""
    _before_tasks.append(before_each_task)


def is_worker() -> bool:
    return bool(_before_tasks)


def begin_task(**_signal: object) -> None:
    for duty in _before_tasks:
        duty()


def enqueue(job: Callable[..., object], *args: object) -> None:
    """Runs the module-level function `job(*args)` in a worker once this transaction commits."""
    # Celery speaks JSON. Passing through it here makes both set-ups accept the same arguments.
    _send_on_commit(JOB_QUEUE, name_of(job), json.loads(json.dumps(args)))


def name_of(job: Callable[..., object]) -> str:
    path = f"{job.__module__}.{job.__name__}"
    return _NAMES.get(path, path)


def is_ours(job: str) -> bool:
    """Whether a name that was read from a queue or a table chooses a service, and nothing else."""
    path = JOBS.get(job, job)
    return path.startswith("coordination.services.") and not path.startswith(__name__)


def run(job: str, *args: object) -> Any:
    """Runs a job by its name, or by its function's path, which is what 1.0.0 queued."""
    return import_string(JOBS.get(job, job))(*args)


def sweep_soon() -> None:
    """Asks for a sweep once this transaction commits, without waiting for the minute to turn."""
    _send_on_commit(SWEEP_QUEUE, SWEEP, [])


def _send_on_commit(queue: str, job: str, args: list[Any]) -> None:
    def send() -> None:
        if settings.REDIS_URL:
            _send_to_celery(queue, job, args)
        elif job in JOBS:
            async_task(f"{__name__}.run", job, *args, cluster=queue)
        else:
            async_task(job, *args, cluster=queue)

    # The act is already saved: a broker that is down is logged, and must not make it look failed.
    transaction.on_commit(send, robust=True)


def _send_to_celery(queue: str, job: str, args: list[Any]) -> None:
    from celery import Celery  # Slow to import, and a small office never needs it.

    with Celery(set_as_current=False, fixups=[]) as client:
        client.conf.broker_url = settings.REDIS_URL
        # Someone is waiting for a page: try once, where a worker would try for ever.
        client.conf.broker_transport_options = {"max_retries": 0, "socket_connect_timeout": 2}
        client.send_task("coordination.tasks.run", [job, *args], queue=queue, retry=False)


@transaction.atomic
def start_sweeping() -> None:
    """Has django-q2 sweep now and every minute, dropping what an earlier run left queued."""
    OrmQ.objects.filter(key=SWEEP_QUEUE).delete()
    Failure.objects.filter(func=SWEEP).delete()
    Schedule.objects.filter(func=SWEEP).delete()
    Schedule.objects.create(
        name="sweep", func=SWEEP, schedule_type=Schedule.MINUTES, minutes=1, cluster=SWEEP_QUEUE
    )
    sweep_soon()  # django-q2 first looks at its schedules 30 s after it starts.


def resume_jobs() -> None:
    """Frees the jobs that a stopped django-q2 worker had taken: they would wait for hours."""
    OrmQ.objects.filter(key=JOB_QUEUE).update(lock=timezone.now())


def schedule_in_future() -> QuerySet[Schedule]:
    """django-q2's next sweep, if a clock that ran ahead has put it off."""
    return Schedule.objects.filter(func=SWEEP, next_run__gt=timezone.now() + LEEWAY)


def heal_schedule() -> None:
    """Brings back django-q2's next sweep and queued tasks from where a wrong clock put them."""
    now = timezone.now()
    taken_until = now + timedelta(seconds=cast(int, settings.Q_CLUSTER["retry"])) + LEEWAY
    for ahead, field in (
        (schedule_in_future(), "next_run"),
        (OrmQ.objects.filter(lock__gt=taken_until), "lock"),
    ):
        if ahead.exists():  # On SQLite even an update of nothing queues for the write lock.
            ahead.update(**{field: now})
