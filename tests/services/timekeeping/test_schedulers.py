"""Neither scheduler waits a year for its next sweep after the clock has been a year ahead."""

from datetime import timedelta

from django.utils import timezone
from django_q.models import OrmQ
from django_q.scheduler import scheduler

from coordination.management.cluster import Pause
from coordination.services import background, health
from coordination.site.celery import Beat, app


def test_django_q2_has_its_schedule_and_its_queue_brought_back(transactional_db, travel):
    travel("2028-02-20")
    background.start_sweeping()
    scheduler()
    travel("2027-02-20")
    assert health.clock_problems() == ["The next sweep is put off to a date in the future."]

    Pause().wait(0)
    assert health.clock_problems() == []
    assert not OrmQ.objects.filter(lock__gt=timezone.now()).exists()
    OrmQ.objects.all().delete()
    scheduler()
    assert [each.func() for each in OrmQ.objects.all()] == [background.SWEEP]


def test_celery_beat_asks_again_at_once(time_machine, monkeypatch):
    asked_in = []
    monkeypatch.setattr(Beat, "producer", None)
    monkeypatch.setattr(Beat, "apply_entry", lambda *_, **__: asked_in.append(timezone.now().year))
    beat = Beat(app)

    for days in (0, 0, 365, 0, -365, 0):
        time_machine.shift(timedelta(days))
        beat.tick()
    assert asked_in == [2027, 2028, 2027]
