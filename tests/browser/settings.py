"""A site that makes only the PDFs that are asked for, and not all of the demo's."""

from labsite.settings import CELERY_BEAT_SCHEDULE
from tests.quick_settings import *  # noqa: F403

WHITENOISE_MAX_AGE = 3600  # or each page would ask again whether its scripts and styles have changed

del CELERY_BEAT_SCHEDULE["apps.reports.tasks.sweep"]
