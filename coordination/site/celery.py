"""The Celery app, for an office that sets REDIS_URL. `manage.py worker` runs it."""

import os
from datetime import UTC, datetime

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "coordination.site.settings")

app = Celery("borderdesk", include=["coordination.tasks"])
app.conf.update(settings.CELERY, broker_url=settings.REDIS_URL)
app.conf.beat_schedule = {
    "sweep": {
        "task": "coordination.tasks.run",
        "args": ["coordination.services.sweep.sweep"],
        "schedule": 60,
        "last_run_at": datetime.fromtimestamp(0, UTC),  # So that the first is due at once.
        "options": {
            "queue": "sweep",
            "expires": 60,  # Sweeps missed while the workers were away are dropped, not piled up.
            "time_limit": settings.SWEEP_TIMEOUT_SECONDS,
        },
    }
}


@signals.setup_logging.connect
def keep_django_logging(**_: object) -> None:
    """Listening to this signal stops Celery from replacing the handlers that hide passwords."""
