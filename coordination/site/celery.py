"""The Celery app, for an office that sets REDIS_URL. `manage.py worker` runs it."""

import os

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "coordination.site.settings")

app = Celery("borderdesk", include=["coordination.tasks"])
app.conf.update(settings.CELERY, broker_url=settings.REDIS_URL)


@app.on_after_finalize.connect
def schedule_sweep(**_: object) -> None:
    from coordination.services.background import SWEEP, SWEEP_QUEUE

    app.add_periodic_task(
        60,
        app.signature("coordination.tasks.run", [SWEEP]),
        name="sweep",
        queue=SWEEP_QUEUE,
        expires=60,  # Sweeps missed while the workers were away are dropped, not piled up.
        time_limit=settings.SWEEP_TIMEOUT_SECONDS,
    )


@signals.setup_logging.connect
def keep_django_logging(**_: object) -> None:
    """Listening to this signal stops Celery from replacing the handlers that hide passwords."""
