from datetime import timedelta

from celery import shared_task
from django.db import transaction
from django.utils import timezone

from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import jobs
from apps.core.dispatch import SlowTask, WaitingTask, send
from apps.delivery import mailing, recalls
from apps.delivery.models import Mail
from apps.reports.models import Report
from apps.reports.services import lock_reports

PAUSES = (timedelta(minutes=5), timedelta(hours=1))  # before the second attempt, and before the third
_LONGEST_S = 3600  # time to render the PDFs, and for every wait on a slow server


class _OutdatedError(Exception):
    """A report changed between the writing of a mail and the server's readiness for it."""


def _in_force(mail: Mail) -> list[Report]:
    return list(mail.delivery.on_offer().for_registers().order_by("pk"))


def _states(reports: list[Report]) -> list[tuple[int, bool]]:
    return [(each.pk, each.basis_withdrawn) for each in reports]


def _news(mail: Mail) -> list[tuple[int, str]]:
    return list(mail.recalls.values_list("pk", "news"))


def _hand_over(mail: Mail) -> list[Report]:
    """Write the mail and give it to the server. Return the reports that were in force as it went."""
    row, reports, is_offered = Mail.objects.filter(pk=mail.pk), _in_force(mail), False
    news = _news(mail)

    @transaction.atomic
    def offer() -> None:
        nonlocal is_offered
        lock_reports()  # so a report falls either before this check, or when its recall will find this mail under way
        if _states(_in_force(mail)) != _states(reports) or _news(mail) != news:
            raise _OutdatedError
        if not (is_offered := bool(Mail.pending().filter(pk=mail.pk).update(offered_at=timezone.now()))):
            raise mailing.RefusedError("It was revoked meanwhile, or another worker has sent it.")

    try:
        mailing.transmit(mailing.compose(mail, reports), offer)
    except _OutdatedError:
        return _hand_over(mail)
    except mailing.RefusedError as error:
        if is_offered:
            row.update(offered_at=None)
        if isinstance(error, mailing.PermanentError):
            row.update(attempts=jobs.MAX_ATTEMPTS)
        raise
    return reports


def _would_overtake(mail: Mail) -> bool:
    """Whether `mail` is a recall, and a server is still taking an earlier mail for the same address."""
    under_way = Mail.objects.filter(delivery__email__iexact=mail.delivery.email, offered_at__isnull=False, sent_at=None)
    return mail.is_recall and any(each.is_running for each in under_way)


@shared_task(base=WaitingTask, time_limit=_LONGEST_S)
def run_mail(mail_id: int) -> None:
    row, due = Mail.objects.filter(pk=mail_id), Mail.pending().filter(pk=mail_id, due_at__lte=timezone.now())
    if any(map(_would_overtake, due)) or not jobs.claim(due):
        return
    if not (mail := row.first()):
        return  # a recall that later news has replaced
    row.update(due_at=timezone.now() + PAUSES[min(mail.attempts, len(PAUSES)) - 1])
    with jobs.attempt(row):
        reports = _hand_over(mail)
        with transaction.atomic():
            lock_reports()  # so that newer news is not taken for told
            row.update(sent_at=timezone.now(), fault="")
            audit.log(None, mail.delivery, Action.MAILED, {"": ("", mail.delivery.email)})
            recalls.note_given(None, mail.delivery, [] if mail.is_recall else reports)
            recalls.note_told(None, mail.recalls.all())


def send_recalls() -> None:
    for pk in Mail.pending().filter(is_recall=True, attempts=0).values_list("pk", flat=True):
        send(run_mail, pk)


@shared_task(base=SlowTask)
def tell_of_doubts() -> None:
    recalls.note_doubts()
    send_recalls()


@shared_task
def sweep() -> None:
    recalls.note_doubts()
    for pk in jobs.claimable(Mail.pending()).filter(due_at__lte=timezone.now()).values_list("pk", flat=True):
        send(run_mail, pk)
