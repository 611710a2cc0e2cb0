"""The Celery app, for an office that sets REDIS_URL. `manage.py worker` runs it."""

import os
from datetime import UTC, datetime
from typing import Any

from celery import Celery, beat, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "coordination.site.settings")

LONG_AGO = datetime.fromtimestamp(0, UTC)

app = Celery("borderdesk", include=["coordination.tasks"])
app.conf.update(settings.CELERY, broker_url=settings.REDIS_URL)
app.conf.beat_schedule = {
    "sweep": {
        "task": "coordination.tasks.run",
        "args": ["coordination.services.sweep.sweep"],
        "schedule": 60,
        "last_run_at": LONG_AGO,  # So that the first is due at once.
        "options": {
            "queue": "sweep",
            "expires": 60,  # Sweeps missed while the workers were away are dropped, not piled up.
            "time_limit": settings.SWEEP_TIMEOUT_SECONDS,
        },
    }
}


class Beat(beat.Scheduler):
    """Keeps no file, having nothing to catch up on, and outlasts a clock that is set back."""

    def tick(self, *args: Any, **kwargs: Any) -> float:
        for entry in self.schedule.values():
            if entry.last_run_at > self.app.now():
                entry.last_run_at = LONG_AGO
                self.populate_heap()
        return float(super().tick(*args, **kwargs))


@signals.setup_logging.connect
def keep_django_logging(**_: object) -> None:
    """Listening to this signal stops Celery from replacing the handlers that hide passwords."""
