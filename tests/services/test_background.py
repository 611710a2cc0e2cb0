import json
from base64 import b64decode
from contextlib import suppress
from datetime import date, timedelta

import pytest
import redis
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django_q.brokers import get_broker
from django_q.models import OrmQ, Schedule
from django_q.scheduler import scheduler

from coordination import tasks
from coordination.services import background, paperwork

notes = []


def note(*args):
    notes.append(args)


@pytest.fixture(autouse=True)
def no_notes():
    notes.clear()


def test_a_job_runs_once_with_its_arguments(run_jobs):
    background.enqueue(note, 7, "Ķekava")
    assert notes == []
    assert (run_jobs(), run_jobs()) == (1, 0)
    assert notes == [(7, "Ķekava")]


def test_a_job_is_dropped_with_the_transaction_that_asked_for_it(run_jobs):
    with suppress(ZeroDivisionError), transaction.atomic():
        background.enqueue(note)
        raise ZeroDivisionError
    assert run_jobs() == 0


def test_an_argument_that_celery_could_not_carry_is_refused_on_either_set_up():
    with pytest.raises(TypeError):
        background.enqueue(note, date(2027, 2, 20))


def test_starting_again_leaves_one_schedule_and_one_sweep_queued(transactional_db):
    background.start_sweeping()
    background.start_sweeping()
    assert [(each.func, each.minutes) for each in Schedule.objects.all()] == [(background.SWEEP, 1)]
    assert [(each.key, each.func()) for each in OrmQ.objects.all()] == [("sweep", background.SWEEP)]


def test_a_job_taken_by_a_worker_that_died_is_offered_again_at_the_next_start(transactional_db):
    background.enqueue(note)
    broker = get_broker(background.JOB_QUEUE)
    broker.dequeue()
    assert broker.queue_size() == 0
    background.resume_jobs()
    assert broker.queue_size() == 1


def test_with_redis_a_job_goes_to_celery(redis_server, transactional_db):
    background.enqueue(note, 7)
    with redis.Redis.from_url(redis_server.url) as client:
        message = json.loads(client.lpop("assessments"))
    assert json.loads(b64decode(message["body"]))[0] == [f"{__name__}.note", 7]
    assert not OrmQ.objects.exists()


def test_an_act_succeeds_while_redis_is_down(redis_server, transactional_db, caplog):
    redis_server.stop()
    with transaction.atomic():
        background.enqueue(note)
    assert "Connection refused" in caplog.text


def test_celery_runs_nothing_but_services():
    with pytest.raises(ValueError, match="not one of Borderdesk's services"):
        tasks.run(f"{__name__}.note")
    assert notes == []


def test_a_month_of_missed_minutes_makes_one_sweep(transactional_db, time_machine):
    background.start_sweeping()
    OrmQ.objects.all().delete()
    time_machine.move_to(timezone.now() + timedelta(days=30, seconds=1))
    scheduler()
    scheduler()
    assert [(each.key, each.func()) for each in OrmQ.objects.all()] == [("sweep", background.SWEEP)]


def test_a_waiting_job_still_runs_after_its_function_has_moved(run_jobs, monkeypatch):
    background.enqueue(paperwork.carry_out, 7)
    monkeypatch.setitem(background.JOBS, "make-documents", f"{__name__}.note")
    run_jobs()
    assert notes == [(7,)]


def test_each_name_leads_to_the_function_that_is_queued_under_it():
    for path in background.JOBS.values():
        job = import_string(path)
        assert f"{job.__module__}.{job.__name__}" == path
