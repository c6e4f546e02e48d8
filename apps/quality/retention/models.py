from django.conf import settings
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.audit.models import Record
from apps.core.i18n import display
from apps.samples.models import Sample

MAX_PLACE_LENGTH, MAX_HOW_LENGTH = 100, 250


class Period(Record):
    """How long the laboratory keeps a sample that has no date of its own. There is one row at most."""

    days = models.PositiveSmallIntegerField(
        _("days to keep a sample after its last report"),
        default=30,
        validators=[MaxValueValidator(3650)],
        help_text=_("It applies to every sample in store that has no date of its own."),
    )

    class Meta:
        verbose_name = _("period of keeping")

    def __str__(self) -> str:
        return str(self.days)

    def get_absolute_url(self) -> str:
        return reverse("retention:list")

    @classmethod
    def current(cls) -> "Period":
        return cls.objects.first() or cls()


class Outcome(models.TextChoices):
    DISPOSED = "disposed", _("Disposed of")
    RETURNED = "returned", _("Returned to the client")


class Disposal(Record):
    """Samples that left the laboratory together: thrown away, or handed back."""

    outcome = models.CharField(_("what was done"), max_length=10, choices=Outcome)
    done_on = models.DateField(_("date"), default=timezone.localdate)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("done by"))
    how = models.CharField(_("how, or to whom"), max_length=MAX_HOW_LENGTH)
    early_because = models.TextField(_("reason for not keeping them longer"), blank=True)

    class Meta:
        verbose_name = _("disposal or return")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"#{self.pk} · {display(self.done_on)} · {self.how}"

    def get_absolute_url(self) -> str:
        return reverse("retention:disposal", args=[self.pk])


class Keeping(Record):
    """Where one sample is kept, until when, and how it left."""

    sample = models.OneToOneField(Sample, models.PROTECT, related_name="keeping", verbose_name=_("sample"))
    place = models.CharField(_("place in store"), max_length=MAX_PLACE_LENGTH, blank=True)
    keep_until = models.DateField(_("keep until"), null=True, blank=True)  # else the laboratory's period decides
    shortened_because = models.TextField(_("reason for not keeping them longer"), blank=True)
    disposal = models.ForeignKey(
        Disposal, models.PROTECT, null=True, blank=True, related_name="keepings", verbose_name=_("disposal or return")
    )
    was_kept_until = models.DateField(null=True, blank=True)  # the date that held when it left

    searched = ("place",)
    derived = ("was_kept_until",)

    class Meta:
        verbose_name = _("sample kept")
        indexes = [models.Index(fields=["place"], condition=models.Q(disposal=None), name="retention_in_store")]

    def __str__(self) -> str:
        return str(self.sample)
