from celery import shared_task

from apps.audit import chain


@shared_task
def sweep() -> None:
    chain.extend()
