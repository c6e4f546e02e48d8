from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from apps.operations import status


@shared_task
def sweep() -> None:
    status.note_sweep()
    SessionStore.clear_expired()
