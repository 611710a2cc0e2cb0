"""Celery's one task. The jobs themselves are plain functions in `services`."""

from celery import shared_task
from django.utils.module_loading import import_string

from coordination.services import background


@shared_task
def run(job: str, *args: object) -> None:
    # The name comes over the network: it may choose a service, and nothing else.
    if not job.startswith("coordination.services."):
        raise ValueError(f"{job} is not one of Borderdesk's services.")
    background.begin_task()
    import_string(job)(*args)
