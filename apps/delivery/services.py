"""Recording deliveries, and seeing that their recipients hear of what changes."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.dispatch import send
from apps.core.errors import ConflictError
from apps.core.jobs import INITIAL_STATE
from apps.core.text import fold, tidy
from apps.delivery import mailing, recalls
from apps.delivery.models import Delivery, DeliveryStatus, Mail, News, Way
from apps.delivery.tasks import run_mail, send_recalls, tell_of_doubts
from apps.reports.models import Report, Status
from apps.reports.services import lock_reports
from apps.samples.models import Project

MAX_REPORTS = 200
USUAL_DAYS, MAX_DAYS = 30, 365


def check_reports(reports: Sequence[Report]) -> None:
    if not 0 < len(reports) <= MAX_REPORTS:
        raise ValidationError({"reports": _("Choose from 1 to %(most)s reports.") % {"most": MAX_REPORTS}})
    if len(projects := {report.project_id for report in reports}) > 1 or None in projects:
        raise ValidationError({"reports": _("The reports of one delivery must be of one project.")})
    if len({report.client_id for report in reports}) > 1:
        raise ValidationError({"reports": _("The reports of one delivery must have been issued to one client.")})
    for report in reports:
        if report.status != Status.CURRENT:
            raise ValidationError({"reports": _("Report %(number)s is no longer in force.") % {"number": report}})
        if report.basis_withdrawn:
            raise ValidationError({"reports": f"{report}: {_('Its result is in doubt. Review its sheets first.')}"})


def _check_way(delivery: Delivery, reports: Sequence[Report]) -> None:
    if delivery.way == Way.MAIL and not settings.MAIL_IS_SET:
        raise ValidationError({"way": _("No mail server is set. An administrator can set one.")})
    if delivery.way == Way.MAIL and not mailing.sender():
        raise ValidationError({"way": _("Give the laboratory an email address in its profile.")})
    if delivery.way == Way.MAIL and not delivery.email:
        raise ValidationError({"email": _("This value is needed.")})
    issued_on = max(timezone.localdate(report.issued_at) for report in reports)
    if not issued_on <= delivery.day <= timezone.localdate():
        raise ValidationError({"day": _("Give a day between the reports' issue and today.")})
    if delivery.way != Way.HAND and delivery.day != timezone.localdate():
        raise ValidationError({"day": _("Only a delivery by hand can be recorded for an earlier day.")})


@transaction.atomic
def deliver(
    actor: User,
    reports: Iterable[Report],
    way: str,
    recipient: str,
    email: str = "",
    days: int | None = None,
    day: date | None = None,
) -> Delivery:
    """Record a delivery, and send its mail. A link lasts for `days`. An `email` is told of any later change."""
    require(actor, Permission.REGISTER)
    lock_reports()  # so that none is replaced between this check and the record that its recipient must be told
    chosen = list(Report.objects.for_registers().filter(pk__in=[report.pk for report in reports]).order_by("pk"))
    check_reports(chosen)
    delivery = Delivery(
        project=chosen[0].project,
        client=chosen[0].client,
        way=way,
        recipient=" ".join(tidy(recipient).split()),
        email=tidy(email),
        by=actor,
    )
    delivery.day = day or delivery.day
    delivery.expires_at = None if way == Way.HAND else timezone.now() + timedelta(days=days or USUAL_DAYS)
    delivery.full_clean()
    _check_way(delivery, chosen)
    delivery.search_text = fold(" ".join([delivery.recipient, delivery.email, *(each.number for each in chosen)]))
    delivery.save()
    audit.log(actor, delivery, Action.CREATED)
    recalls.note_given(actor, delivery, chosen)
    if way == Way.MAIL:
        send(run_mail, Mail.objects.create(delivery=delivery).pk)
    return delivery


def _lock(delivery: Delivery) -> None:
    delivery.refresh_from_db(from_queryset=Delivery.objects.select_for_update(no_key=True))


@transaction.atomic
def revoke(actor: User, delivery: Delivery) -> None:
    """End a delivery's link, and stop its mail if that is still waiting."""
    require(actor, Permission.REGISTER)
    _lock(delivery)
    if not delivery.is_live:
        raise ConflictError(_("This delivery has no link that works."))
    delivery.revoked_at = timezone.now()
    delivery.save(update_fields=["revoked_at"])
    audit.log(actor, delivery, Action.REVOKED)


def follow_client(project: Project, actor: User, **signal: object) -> None:
    """Revoke the links of a project that has passed to another client."""
    for delivery in Delivery.objects.filter(project=project).live():
        revoke(actor, delivery)


@transaction.atomic
def note_download(delivery: Delivery, reports: Iterable[Report]) -> None:
    _lock(delivery)
    recalls.note_given(None, delivery, reports)
    if not delivery.downloaded_at:
        delivery.downloaded_at = timezone.now()
        delivery.save(update_fields=["downloaded_at"])
        audit.log(None, delivery, Action.DOWNLOADED)


@transaction.atomic
def mail_again(actor: User, delivery: Delivery) -> None:
    """Send again a mail that may have gone, which only a person decides. It keeps its Message-ID for mailboxes."""
    require(actor, Permission.REGISTER)
    mails = delivery.mails.select_for_update(no_key=True).filter(sent_at=None)
    stuck = [each for each in mails if each.status in (DeliveryStatus.FAILED, DeliveryStatus.UNCONFIRMED)]
    if not (stuck := [each for each in stuck if not each.is_running]):
        raise ConflictError(_("No mail of this delivery has failed."))
    audit.log(actor, delivery, Action.RETRIED)
    for mail in stuck:
        Mail.objects.filter(pk=mail.pk).update(offered_at=None, due_at=timezone.now(), **INITIAL_STATE)
        send(run_mail, mail.pk)


@transaction.atomic
def mark_told(actor: User, delivery: Delivery, reports: Iterable[Report], news: str = News.RETIRED) -> None:
    """Record that someone has told the recipient this `news` of `reports`. A later change is still to be told."""
    require(actor, Permission.REGISTER)
    lock_reports()  # so that the news does not change meanwhile
    if not recalls.note_told(actor, delivery.recalls.filter(report__in=reports, news=news)):
        raise ConflictError(_("This recipient has nothing more to be told."))


def follow_retirement(report: Report, **signal: object) -> None:
    recalls.note_retirement(report)
    send_recalls()


def follow_sheet(**signal: object) -> None:
    """Have holders told of any basis that a sheet's approval, voiding or review has withdrawn or restored."""
    send(tell_of_doubts)


def hold_mail() -> None:
    """Stop the pending mail after a restore. It may have been sent since the backup, so a person decides."""
    Mail.pending().update(offered_at=timezone.now(), heartbeat_at=None, attempts=1)
