"""Celery's one task. The jobs themselves are plain functions in `services`."""

from celery import shared_task

from coordination.services import background


@shared_task
def run(job: str, *args: object) -> None:
    if not background.is_ours(job):
        raise ValueError(f"{job} is not one of Borderdesk's services.")
    background.begin_task()
    background.run(job, *args)
