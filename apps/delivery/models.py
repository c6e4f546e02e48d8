import secrets
from email.utils import make_msgid
from functools import cached_property
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Laboratory, Restoration
from apps.core.jobs import Job
from apps.reports.models import Report, ReportQuerySet
from apps.samples.models import Client, Project


class Way(models.TextChoices):
    LINK = "link", _("By a link")
    MAIL = "mail", _("By mail")
    HAND = "hand", _("By hand")


class DeliveryStatus(models.TextChoices):
    WAITING = "waiting", _("Not downloaded yet")
    PENDING = "pending", _("Being sent")
    FAILED = "failed", _("Not sent")
    UNCONFIRMED = "unconfirmed", _("Perhaps not sent")
    DONE = "done", _("Delivered")
    REVOKED = "revoked", _("Revoked unused")
    EXPIRED = "expired", _("Expired unused")


class News(models.TextChoices):
    RETIRED = "retired", _("Replaced or voided")
    DOUBTED = "doubted", _("Basis withdrawn")
    STANDS = "stands", _("Reviewed, and still stands")


def new_token() -> str:
    return secrets.token_urlsafe(24)


def new_message_id() -> str:
    return make_msgid(domain="labdat.invalid")


class DeliveryQuerySet(models.QuerySet["Delivery"]):
    def live(self) -> Self:
        return self.filter(revoked_at=None, expires_at__gt=timezone.now())

    def done(self) -> Self:
        """Keep those that have reached their recipient, as `Delivery.status` judges it."""
        sent = Mail.objects.filter(delivery=models.OuterRef("pk"), is_recall=False, sent_at__isnull=False)
        return self.filter(Q(way=Way.HAND) | Q(downloaded_at__isnull=False) | Q(models.Exists(sent)))

    def for_lists(self) -> Self:
        is_untold = models.Exists(Recall.objects.filter(delivery=models.OuterRef("pk"), told_at=None))
        first = models.Prefetch("reports", Report.objects.for_lists()[:2], "first_reports")
        rows = self.select_related("project", "by").prefetch_related("mails", "reports", first)
        return rows.annotate(is_untold=is_untold)


class Delivery(models.Model):
    """Reports of one project and one client, given to one recipient. One by mail has a link too."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="deliveries", verbose_name=_("project"))
    client = models.ForeignKey(Client, models.PROTECT, null=True, blank=True, related_name="+")  # that of its reports
    reports = models.ManyToManyField(Report, related_name="deliveries")
    way = models.CharField(_("way"), max_length=4, choices=Way)
    recipient = models.CharField(_("recipient"), max_length=150)
    email = models.EmailField(_("email"), max_length=100, blank=True)
    day = models.DateField(_("date"), default=timezone.localdate)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("delivered by"))
    token = models.CharField(max_length=32, unique=True, default=new_token)
    expires_at = models.DateTimeField(_("link expires"), null=True, blank=True)  # none, where there is no link
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)
    downloaded_at = models.DateTimeField(_("first downloaded"), null=True, blank=True)
    search_text = models.TextField(blank=True)

    objects = DeliveryQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.recipient} ({self.get_way_display().lower()})"

    def get_absolute_url(self) -> str:
        return reverse("delivery:delivery", args=[self.pk])

    @property
    def is_live(self) -> bool:
        return self.expires_at is not None and not self.revoked_at and timezone.now() < self.expires_at

    @property
    def is_suspended(self) -> bool:
        """Whether the link came from a backup, and nobody has confirmed that it was not revoked after that."""
        return self.is_live and Restoration.unconfirmed().filter(last_delivery_id__gte=self.pk).exists()

    @property
    def url(self) -> str:
        """The delivery's link, or "" if that no longer works or the laboratory has no address that others can open."""
        return Laboratory.current().url_of(self.link_path) if self.is_live else ""

    @property
    def link_path(self) -> str:
        return reverse("delivery:link", args=[self.token])

    @property
    def status(self) -> str:
        mails = [mail for mail in self.mails.all() if not mail.is_recall]
        if self.way == Way.HAND or self.downloaded_at or any(mail.sent_at for mail in mails):
            return DeliveryStatus.DONE
        if any(mail.status == DeliveryStatus.UNCONFIRMED for mail in mails):
            return DeliveryStatus.UNCONFIRMED
        if not self.is_live:
            return DeliveryStatus.REVOKED if self.revoked_at else DeliveryStatus.EXPIRED
        return mails[-1].status if mails else DeliveryStatus.WAITING

    def get_status_display(self) -> str:
        return str(DeliveryStatus(self.status).label)

    def has_missed(self, report: Report) -> bool:
        """Whether `report` was out of force before anything was mailed or downloaded, and so was not among it."""
        if not report.retired_at:
            return False
        times = [self.downloaded_at, *(mail.offered_at for mail in self.mails.all() if not mail.is_recall)]
        return report.retired_at < min(filter(None, times), default=report.retired_at)

    def in_brief_for(self, report: Report) -> str:
        """Return a short account of how `report` was delivered, for the register of reports."""
        held = DeliveryStatus.FAILED if self.has_missed(report) else DeliveryStatus(self.status)
        status = "" if held == DeliveryStatus.DONE else f", {held.label.lower()}"
        return f"{self.recipient}, {self.day:%d/%m/%Y} ({self.get_way_display().lower()}{status})"

    def on_offer(self) -> ReportQuerySet:
        """Return the revisions in force of the delivery's reports, less any made for another project or client."""
        theirs = Report.objects.filter(project=self.project_id, client=self.client_id)
        return theirs.current().filter(number__in=self.reports.values("number"))

    @cached_property
    def project_name(self) -> str:
        """The project as its recipient knows it. What another client has named it since is not theirs to learn."""
        if self.client_id == self.project.client_id:
            return self.project.name
        printed: Any = self.reports.with_names()
        return str(printed.earliest("pk").project_name)


class Mail(Job):
    """One email of a delivery. It is tried again only while the server is known not to have taken it."""

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="mails")
    is_recall = models.BooleanField(default=False)  # it brings the news of its recalls, and no report
    message_id = models.CharField(max_length=100, default=new_message_id)
    due_at = models.DateTimeField(default=timezone.now)
    offered_at = models.DateTimeField(null=True)  # set just before the server is given it, and cleared if it refuses
    sent_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["id"], condition=Q(offered_at=None), name="delivery_mail_pending")]

    def __str__(self) -> str:
        return gettext("Mail to %(address)s") % {"address": self.delivery.email}

    def get_absolute_url(self) -> str:
        return self.delivery.get_absolute_url()

    @classmethod
    def pending(cls) -> models.QuerySet["Mail"]:
        revoked = Delivery.objects.exclude(revoked_at=None)
        return cls.objects.filter(offered_at=None).exclude(is_recall=False, delivery__in=revoked)

    @property
    def status(self) -> str:
        if self.sent_at:
            return DeliveryStatus.DONE
        if self.offered_at:
            return DeliveryStatus.PENDING if self.is_running else DeliveryStatus.UNCONFIRMED
        if self.delivery.revoked_at and not self.is_recall:
            return DeliveryStatus.REVOKED
        return DeliveryStatus.FAILED if self.fault or self.has_given_up else DeliveryStatus.PENDING

    def get_status_display(self) -> str:
        return gettext("Mail sent") if self.sent_at else str(DeliveryStatus(self.status).label)


class RecallQuerySet(models.QuerySet["Recall"]):
    def untold(self) -> Self:
        return self.filter(told_at=None).select_related("delivery", "report")


class Recall(models.Model):
    """The latest news of a report, which a recipient who was given it must be told."""

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="recalls")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    mail = models.ForeignKey(Mail, models.PROTECT, null=True, related_name="recalls")
    news = models.CharField(max_length=7, choices=News, default=News.RETIRED)
    told_at = models.DateTimeField(null=True)
    has_heard = models.BooleanField(default=False)  # earlier news of this report may have reached the recipient

    objects = RecallQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["delivery", "report"], name="delivery_recall_once")]
        indexes = [models.Index(fields=["id"], condition=Q(told_at=None), name="delivery_recall_untold")]

    def __str__(self) -> str:
        return f"{self.report} → {self.delivery}"


def needing_attention() -> DeliveryQuerySet:
    """Return the deliveries whose recipient is still to be told of a change, or whose mail has not gone."""
    unsent = Mail.objects.filter(sent_at=None, is_recall=False, attempts__gt=0, delivery__revoked_at=None)
    unsent = unsent.filter(delivery__downloaded_at=None, delivery__expires_at__gt=timezone.now())
    return Delivery.objects.filter(
        Q(pk__in=Recall.objects.untold().values("delivery")) | Q(pk__in=unsent.values("delivery"))
    )
