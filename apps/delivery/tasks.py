from datetime import timedelta

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import jobs
from apps.core.dispatch import send
from apps.delivery import mailing
from apps.delivery.models import Mail
from apps.delivery.noting import note_given, note_told

PAUSES = (timedelta(minutes=5), timedelta(hours=1))  # before the second attempt, and before the third


@shared_task
def run_mail(mail_id: int) -> None:
    row, owed = Mail.objects.filter(pk=mail_id), Mail.owed().filter(pk=mail_id)
    if not jobs.claim(owed.filter(due_at__lte=timezone.now())):
        return
    mail, offered_at = row.get(), timezone.now()
    row.update(due_at=timezone.now() + PAUSES[min(mail.attempts, len(PAUSES)) - 1])

    def offer() -> None:
        if not owed.update(offered_at=offered_at):
            raise mailing.RefusedError("It was revoked meanwhile, or another worker has sent it.")

    with jobs.attempt(row):
        reports = [] if mail.is_recall else list(mail.delivery.on_offer().for_lists().order_by("pk"))
        try:
            mailing.transmit(mailing.compose(mail, reports), offer)
        except mailing.RefusedError:
            row.filter(offered_at=offered_at).update(offered_at=None)
            raise
        with transaction.atomic():
            row.update(sent_at=timezone.now(), fault="")
            audit.log(None, mail.delivery, Action.MAILED, {"": ("", mail.delivery.email)})
            note_given(None, mail.delivery, reports)
            note_told(None, mail.recalls.all())


@shared_task
def sweep() -> None:
    for pk in jobs.unattended(Mail.owed()).filter(due_at__lte=timezone.now()).values_list("pk", flat=True):
        send(run_mail, pk, slow=True)
