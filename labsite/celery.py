import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")

app = Celery("labdat")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
