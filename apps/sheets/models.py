from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import registry
from apps.core.evaluation import empty_outcome
from apps.core.fields import Result
from apps.samples.models import Sample


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    RETURNED = "returned", _("Returned")
    SUBMITTED = "submitted", _("Awaiting approval")
    APPROVED = "approved", _("Approved")
    SUPERSEDED = "superseded", _("Superseded")
    VOID = "void", _("Void")


EDITABLE = (Status.DRAFT, Status.RETURNED)
OPEN = (*EDITABLE, Status.SUBMITTED)


class SheetQuerySet(models.QuerySet["Sheet"]):
    def for_lists(self) -> Self:
        return self.select_related("sample__project").defer("snapshot")

    def open(self) -> Self:
        return self.filter(status__in=OPEN)

    def uncalculated(self) -> Self:
        return self.open().filter(calculated_version__lt=F("version"))

    def awaiting(self, approver: models.Model) -> Self:
        """The submitted sheets that `approver` had no hand in, oldest first."""
        submitted = self.filter(status=Status.SUBMITTED).order_by("submitted_at", "pk")
        return submitted.exclude(contributors=approver.pk).exclude(submitted_by=approver.pk)


def _person() -> models.ForeignKey:
    return models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")


class Sheet(models.Model):
    """One revision of one test. Its readings are in the models of its kind."""

    kind = models.CharField(max_length=40)
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="sheets")
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = models.TextField(blank=True, help_text="Why it was returned or voided.")
    revision = models.PositiveSmallIntegerField(default=1)
    amends = models.ForeignKey("self", models.PROTECT, null=True, related_name="amendments")
    amendment_reason = models.TextField(blank=True)

    # The cells that every kind has.
    tested_on = models.DateField(null=True)
    equipment = models.TextField(blank=True)
    remarks = models.TextField(blank=True)
    reasons = models.JSONField(default=dict)  # for deviations, by cell
    refused = models.JSONField(default=dict)  # what was typed where no column can hold it, by cell

    version = models.PositiveIntegerField(default=1, help_text="Rises with every change to what a report prints.")
    calculated_version = models.PositiveIntegerField(default=0)  # the version that `outcome` comes from
    calculation_attempts = models.PositiveSmallIntegerField(default=0)
    calculation_error = models.TextField(blank=True)
    outcome = models.JSONField(default=empty_outcome)
    snapshot = models.JSONField(null=True)  # all that its reports print, fixed at approval

    contributors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="sheets")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    submitted_by = _person()
    submitted_at = models.DateTimeField(null=True)
    approved_by = _person()
    approved_at = models.DateTimeField(null=True)

    objects = SheetQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(status__in=Status.values), name="sheets_sheet_status"),
            models.CheckConstraint(
                condition=~Q(status__in=[Status.APPROVED, Status.SUPERSEDED])
                | Q(approved_by__isnull=False, snapshot__isnull=False, calculated_version=F("version")),
                name="sheets_sheet_approval",
            ),
            models.UniqueConstraint(
                fields=["amends"], condition=~Q(status=Status.VOID), name="sheets_sheet_one_amendment"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.sample} · {self.spec.title}"

    def get_absolute_url(self) -> str:
        return reverse("sheets:sheet", args=[self.pk])

    @property
    def spec(self) -> registry.Kind:
        return registry.get(self.kind)

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_pending(self) -> bool:
        """Whether the results are older than the readings."""
        return self.is_open and self.calculated_version < self.version

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.sample.due_on is not None and self.sample.due_on < timezone.localdate()

    @property
    def amendment(self) -> "Sheet | None":
        return self.amendments.exclude(status=Status.VOID).first()

    @property
    def headline(self) -> list[tuple[Result, str]]:
        """The main results that have a value, as they print."""
        results, reported = self.spec.schema.results, self.outcome["reported"]
        return [
            (results[path], results[path].display(reported[path])) for path in self.spec.headline if path in reported
        ]

    def lineage(self) -> list["Sheet"]:
        """This revision and those that it came from, newest first."""
        return [self, *self.amends.lineage()] if self.amends else [self]


def samples_for_lists() -> models.QuerySet[Sample]:
    """Samples, each with the state of its tests."""
    sheets = Sheet.objects.exclude(status=Status.SUPERSEDED).only("sample", "kind", "status").order_by("pk")
    return Sample.objects.select_related("project").prefetch_related(models.Prefetch("sheets", sheets))
