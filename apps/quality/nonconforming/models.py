from collections.abc import Iterator
from datetime import date, datetime, time

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.audit.models import MAX_REASON_LENGTH, Record
from apps.core import registry
from apps.equipment.models import Calibration, Equipment
from apps.quality.precision.models import ProficiencyTest
from apps.reports.models import Report
from apps.sheets.models import Sheet

PATTERN = "KPH{yy}-{seq:3}"
MAX_TEXT_LENGTH = 2000
MAX_REPORTS_AT_ONCE = 2000

TRIGGERS = ("calibration", "repeat", "proficiency_test")
SCOPE = ("kind", "person", "instrument", "tested_from", "tested_to")


class Origin(models.TextChoices):
    COMPLAINT = "complaint", _("Complaint")
    OTHER = "other", _("Other non-conforming work")
    CALIBRATION = "calibration", _("Failed calibration or check")
    REPEAT = "repeat", _("Repeat out of limits")
    PROFICIENCY = "proficiency", _("Proficiency test out of limits")
    VOIDED = "voided", _("Voided report")
    UNCERTAINTY = "uncertainty", _("Withdrawn budget or calibration")


BY_HAND = (Origin.COMPLAINT, Origin.OTHER)


class State(models.TextChoices):
    OPEN = "open", _("Being dealt with")
    CLOSED = "closed", _("Dealt with")


class Outcome(models.TextChoices):
    STANDS = "stands", _("Report stands")
    AMENDED = "amended", _("Report amended")
    VOIDED = "voided", _("Report voided")
    TOLD = "told", _("Client told")


def _text(label: StrOrPromise, *, blank: bool = True) -> models.TextField:
    limit = MaxLengthValidator(MAX_TEXT_LENGTH)
    return models.TextField(label, max_length=MAX_TEXT_LENGTH, validators=[limit], blank=blank)


def _person(label: StrOrPromise, *, editable: bool = False) -> models.ForeignKey:
    return models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        editable=editable,
        related_name="+",
        verbose_name=label,
    )


class Nonconformity(Record):
    """A record of non-conforming work. `affected.py` works out its reports."""

    number = models.CharField(_("record number"), max_length=30, unique=True, editable=False)
    origin = models.CharField(_("opened for"), max_length=12, choices=Origin, default=Origin.COMPLAINT)
    description = _text(_("what happened"), blank=False)
    found_on = models.DateField(_("day found"), default=timezone.localdate)

    # What made LabDat open it. Each opens one record.
    calibration = models.OneToOneField(
        Calibration, models.PROTECT, null=True, blank=True, editable=False, related_name="nonconformity"
    )
    repeat = models.OneToOneField(  # its first revision
        Sheet, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    proficiency_test = models.OneToOneField(
        ProficiencyTest, models.PROTECT, null=True, blank=True, editable=False, related_name="nonconformity"
    )

    # The tests in question, besides those that follow from the above: all that fit every part that is given.
    kind = models.CharField(_("test"), max_length=40, blank=True)
    person = _person(_("tested or approved by"), editable=True)
    instrument = models.ForeignKey(
        Equipment, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("equipment")
    )
    tested_from = models.DateField(_("tested from"), null=True, blank=True)
    tested_to = models.DateField(_("tested up to"), null=True, blank=True)
    voided = models.ManyToManyField(Sheet, related_name="+", editable=False)
    named = models.ManyToManyField(Report, related_name="+", editable=False, verbose_name=_("reports added"))

    cause = _text(_("root cause"))
    action = _text(_("corrective action"))

    status = models.CharField(_("status"), max_length=6, choices=State, default=State.OPEN, editable=False)
    opened_by = _person(_("opened by"))  # nobody, if LabDat did
    opened_at = models.DateTimeField(default=timezone.now, editable=False)
    closed_by = _person(_("closed by"))
    closed_at = models.DateTimeField(null=True, blank=True, editable=False)
    # Since when it has needed a supervisor: it is open, or a further report has come to be affected.
    raised_at = models.DateTimeField(null=True, blank=True, default=timezone.now, editable=False, db_index=True)

    derived = (*TRIGGERS, "opened_by", "opened_at", "closed_by", "closed_at", "raised_at")
    searched = ("number", "description", "cause", "action")

    class Meta:
        verbose_name = _("record of non-conforming work")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("nonconforming:record", args=[self.pk])

    def clean(self) -> None:
        if errors := dict(self._contradictions()):
            raise ValidationError(errors)

    def _contradictions(self) -> Iterator[tuple[str, StrOrPromise]]:
        if isinstance(self.found_on, date) and self.found_on > timezone.localdate():
            yield "found_on", _("This date is in the future.")
        if self.kind and self.kind not in dict(registry.choices()):
            yield "kind", _("There is no such test.")
        if self.has_scope and not self.tested_to:
            yield "tested_to", _("Give the last day of the tests in question.")
        if self.has_scope and not self.tested_from and not self.is_scope_fixed:
            yield "tested_from", _("Give the first day of the tests in question.")
        if self.tested_from and self.tested_to and self.tested_to < self.tested_from:
            yield "tested_to", _("The last day is before the first.")

    @property
    def is_open(self) -> bool:
        return self.status == State.OPEN

    @property
    def trigger(self) -> models.Model | None:
        """The record that made LabDat open this one."""
        return self.calibration or self.proficiency_test or (self.repeat and self.repeat.latest_approved)

    @property
    def needs_attention(self) -> bool:
        return self.raised_at is not None

    @property
    def is_by_hand(self) -> bool:
        return self.origin in BY_HAND

    @property
    def has_scope(self) -> bool:
        return any(self.serializable_value(name) for name in SCOPE)

    @property
    def is_scope_fixed(self) -> bool:
        return self.origin in (Origin.REPEAT, Origin.PROFICIENCY)

    @property
    def fixed_fields(self) -> tuple[str, ...]:
        """The fields that follow from what made LabDat open it, which nobody changes."""
        return () if self.is_by_hand else ("origin", "found_on", *(SCOPE if self.is_scope_fixed else ()))

    @property
    def kind_title(self) -> str:
        return str(registry.get(self.kind).title) if self.kind else ""

    @property
    def known_since(self) -> datetime:
        """When the laboratory learnt of it. A person may deal with a report first, and open the record later."""
        if not self.is_by_hand:
            return self.opened_at
        return min(self.opened_at, timezone.make_aware(datetime.combine(self.found_on, time.min)))


class Decision(models.Model):
    """What was decided about one report, in all its revisions. The record's history keeps earlier decisions."""

    record = models.ForeignKey(Nonconformity, models.PROTECT, related_name="decisions")
    number = models.CharField(max_length=250, db_index=True)
    outcome = models.CharField(max_length=7, choices=Outcome)
    note = models.CharField(max_length=MAX_REASON_LENGTH, blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["record", "number"], name="nonconforming_decision_once")]

    def __str__(self) -> str:
        return f"{self.number}: {self.outcome}"
