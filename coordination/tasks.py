"""Celery's one task. The jobs themselves are plain functions in `services`."""

from celery import shared_task

from coordination.services import background


@shared_task
def run(job: str, *args: object) -> None:
    # The name comes over the network: it may choose a service, and nothing else.
    path = background.JOBS.get(job, job)
    if not path.startswith("coordination.services.") or path.startswith(background.__name__):
        raise ValueError(f"{job} is not one of Borderdesk's services.")
    background.begin_task()
    background.run(job, *args)
