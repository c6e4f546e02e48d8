from celery import shared_task

from apps.attachments import thumbnails
from apps.attachments.models import Attachment


@shared_task
def render_thumbnail(attachment_id: int) -> None:
    thumbnails.make(Attachment.objects.get(pk=attachment_id))
