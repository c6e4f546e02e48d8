from datetime import date, datetime, time, timedelta
from typing import Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.roles import Permission
from apps.audit.models import Record
from apps.core import registry
from apps.core.i18n import display

NOTICE = timedelta(days=30)
MAX_EVIDENCE_LENGTH = 1000
MAX_YEARS = 20


class Right(models.TextChoices):
    ENTER = Permission.ENTER.value, _("Do the test")
    APPROVE = Permission.APPROVE.value, _("Approve the test")


def end_of(day: date) -> datetime:
    """Return the midnight that ends `day` in the laboratory."""
    return timezone.make_aware(datetime.combine(day + timedelta(days=1), time.min))


class CompetenceQuerySet(models.QuerySet["Competence"]):
    def latest_ones(self) -> Self:
        """Keep those that were neither renewed nor withdrawn. They may have expired."""
        return self.filter(ended_at=None)

    def as_at(self, moment: datetime) -> Self:
        return self.filter(Q(ended_at=None) | Q(ended_at__gte=moment), granted_at__lt=moment)


class Competence(Record):
    """The evidence for one person's right to one method. A renewal ends it, and is a new record.

    What a person may do is on their `User`, which the services keep in step. A right that is withdrawn before it
    had any evidence leaves a record too, with no `evidence`, `granted_by` or `granted_at`.
    """

    person = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="competences", verbose_name=_("person")
    )
    kind = models.CharField(_("method"), max_length=40)
    right = models.CharField(_("authorised to"), max_length=10, choices=Right)
    evidence = models.TextField(_("evidence"), validators=[MaxLengthValidator(MAX_EVIDENCE_LENGTH)])
    file = models.CharField(_("file"), max_length=100, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)  # the end of that day, for the notices
    granted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("granted by")
    )
    granted_at = models.DateTimeField(_("granted"), null=True, default=timezone.now)
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    withdrawn_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("withdrawn by"),
    )
    withdrawn_because = models.TextField(_("reason for withdrawing it"), blank=True)

    objects = CompetenceQuerySet.as_manager()

    derived = ("expires_at",)

    class Meta:
        verbose_name = _("competence")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["person", "kind", "right"], condition=Q(ended_at=None), name="competence_one_in_force"
            )
        ]

    def __str__(self) -> str:
        return f"{self.person} · {display(self.valid_until)}" if self.valid_until else str(self.person)

    def get_absolute_url(self) -> str:
        return reverse("competence:person", args=[self.person_id])

    def clean(self) -> None:
        today = timezone.localdate(self.granted_at)
        if self.valid_until and not (today <= self.valid_until and self.valid_until.year <= today.year + MAX_YEARS):
            message = _("Give a day from today to %(most)s years ahead.") % {"most": MAX_YEARS}
            raise ValidationError({"valid_until": message})

    @property
    def title(self) -> str:
        return str(registry.get(self.kind).title)

    @property
    def is_self_granted(self) -> bool:
        return self.granted_by_id == self.person_id
