from decimal import Decimal
from typing import cast

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core import registry
from apps.core.columns import ReadingField, between
from apps.core.fields import Result
from apps.core.kinds import Kind
from apps.core.numbers import rounded
from apps.sheets.models import Sheet, Status

_ANY, _POSITIVE = between(-1e9, 1e9), between(1e-15, 1e9)


class OfResult(Record):
    """A record about one result of one kind of test."""

    kind_slug = models.CharField(_("Test"), max_length=40, db_column="kind")
    result = models.CharField(_("Result"), max_length=100)

    class Meta:
        abstract = True

    @property
    def kind(self) -> Kind:
        return registry.get(self.kind_slug)

    @property
    def field(self) -> Result:
        """The result's label and unit, or its bare name if a later version of an own method has dropped it."""
        return self.kind.schema.results.get(self.result) or Result(self.result, self.result)


class Control(OfResult):
    """What the laboratory has chosen for the repeats of one result."""

    is_relative = models.BooleanField(
        _("Scatter grows with the result"),
        default=False,
        help_text=_("Differences, the standard deviation and the limit are then percentages of each pair's mean."),
    )
    limit = ReadingField(_("The laboratory's limit on a difference"), null=True, blank=True, validators=_POSITIVE)

    class Meta:
        verbose_name = _("limit on repeats")
        constraints = [models.UniqueConstraint(fields=["kind_slug", "result"], name="precision_control_result")]

    def __str__(self) -> str:
        return f"{self.kind.title} · {self.field.label}"

    def get_absolute_url(self) -> str:
        return reverse("precision:result", args=[self.kind_slug, self.result])


class Performance(models.TextChoices):
    SATISFACTORY = "satisfactory", _("Satisfactory")
    QUESTIONABLE = "questionable", _("Questionable")
    UNSATISFACTORY = "unsatisfactory", _("Unsatisfactory")


class ProficiencyTest(OfResult):
    """The laboratory's value for one result in one round of a scheme, against the value that the scheme assigned."""

    scheme = models.CharField(_("Scheme"), max_length=200)
    round = models.CharField(_("Round"), max_length=60, blank=True)
    tested_on = models.DateField(_("Date"))
    assigned_value = ReadingField(_("Assigned value"), validators=_ANY)
    standard_deviation = ReadingField(_("Standard deviation for assessment"), validators=_POSITIVE)
    sheet = models.ForeignKey(Sheet, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Sheet"))
    value = ReadingField(_("The laboratory's value"), validators=_ANY)
    withdrawn_because = models.TextField(_("Reason for withdrawing"), blank=True)

    searched = ("scheme", "round")

    class Meta:
        ordering = ["-tested_on", "-id"]
        verbose_name = _("proficiency test")

    def __str__(self) -> str:
        return f"{self.scheme} {self.round}".strip() + f" · {self.field.label}"

    def get_absolute_url(self) -> str:
        return reverse("precision:proficiency-test", args=[self.pk])

    @property
    def needs_check(self) -> bool:
        """Whether its value comes from a sheet that has since been amended or voided."""
        return bool(self.sheet and self.sheet.status != Status.APPROVED and not self.withdrawn_because)

    @property
    def z_score(self) -> Decimal:
        """The z-score as it is printed and judged, to two decimals."""
        value, assigned, spread = cast(list[Decimal], [self.value, self.assigned_value, self.standard_deviation])
        return rounded((value - assigned) / spread, 2)

    @property
    def performance(self) -> Performance:
        if (size := abs(self.z_score)) <= 2:
            return Performance.SATISFACTORY
        return Performance.QUESTIONABLE if size < 3 else Performance.UNSATISFACTORY
