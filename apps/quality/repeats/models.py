from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core import registry
from apps.core.kinds import Kind
from apps.sheets.models import Sheet


def can_be_repeated(kind: Kind) -> bool:
    """Whether a kind is a test with readings of its own, on a sample or in place."""
    return not (kind.calibrates or kind.compiled or kind.calculator.is_summary)


def repeatable_kinds() -> list[Kind]:
    return list(filter(can_be_repeated, registry.kinds()))


class Plan(Record):
    """How often the laboratory repeats one kind of test: once in each run of `every` tests."""

    kind = models.CharField(_("test"), max_length=40)
    every = models.PositiveSmallIntegerField(
        _("repeat one test in every"), validators=[MinValueValidator(1), MaxValueValidator(1000)]
    )
    is_active = models.BooleanField(_("in use"), default=True)
    # The present run, which no page shows, since it would tell a technician what to expect.
    counted = models.PositiveSmallIntegerField(default=0, editable=False)
    is_served = models.BooleanField(default=False, editable=False)

    derived = ("counted", "is_served")

    class Meta:
        verbose_name = _("plan of repeats")
        ordering = ["kind"]
        constraints = [models.UniqueConstraint(fields=["kind"], name="repeats_plan_once")]

    def __str__(self) -> str:
        return str(registry.get(self.kind).listed_title)

    def get_absolute_url(self) -> str:
        return reverse("repeats:list")

    def clean(self) -> None:
        if not self.kind:
            return
        if self.kind not in [kind.slug for kind in repeatable_kinds()]:
            raise ValidationError({"kind": _("Choose a test that is made on a sample or in place.")})
        if Plan.objects.filter(kind=self.kind).exclude(pk=self.pk).exists():
            raise ValidationError({"kind": _("This test has a plan already. Change that one.")})


class BlindSubmission(models.Model):
    """A repeat as it was first submitted. Only this is compared, since its technician can then see the first result."""

    repeat = models.OneToOneField(Sheet, models.PROTECT, primary_key=True, related_name="blind_submission")
    cells = models.JSONField()
    outcome = models.JSONField()

    def __str__(self) -> str:
        return str(self.repeat)
