from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models.station import Station
from apps.audit.models import Record
from apps.web import slots


class Counter(models.Model):
    """The last running number of a series. Year 0 is a series that never starts again."""

    series = models.CharField(max_length=60)
    year = models.PositiveSmallIntegerField()
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "year"], name="accounts_counter_series")]

    def __str__(self) -> str:
        return f"{self.series} {self.year}: {self.last}"


class Restoration(Record):
    """A restore from a backup, and the running numbers that its year carries on after.

    They start as a guess that is safely too high, until an administrator gives the real ones. A restore also revives
    what was voided or revoked after the backup, so outsiders cannot rely on it until it is confirmed.
    """

    backed_up_at = models.DateTimeField(_("time of the backup"), editable=False)
    restored_at = models.DateTimeField(_("time of the restore"), default=timezone.now, editable=False)
    year = models.PositiveSmallIntegerField(_("year of the numbers"), editable=False)
    last_sample_in_backup = models.PositiveIntegerField(
        _("last running number of samples in the backup"), default=0, editable=False
    )
    last_report_in_backup = models.PositiveIntegerField(
        _("last running number of reports in the backup"), default=0, editable=False
    )
    last_sample = models.PositiveIntegerField(
        _("last running number given to a sample"), validators=[MaxValueValidator(999_999_999)]
    )
    last_report = models.PositiveIntegerField(
        _("last running number given to a report"), validators=[MaxValueValidator(999_999_999)]
    )
    # By a station's id, its own four running numbers, named as those above.
    stations = models.JSONField(_("stations"), default=dict, blank=True, editable=False)
    skipped_revisions = models.PositiveSmallIntegerField(
        _("revisions to skip"),
        validators=[MaxValueValidator(1000)],
        help_text=_(
            "The most revisions that any one report has had since the backup. Give 0 if none was amended or reissued."
        ),
    )
    is_checked = models.BooleanField(_("numbers checked"), default=False, editable=False)
    last_delivery_id = models.PositiveBigIntegerField(default=0, editable=False)  # in the backup
    is_confirmed = models.BooleanField(
        _("voids, revocations and deactivations have been redone"),
        default=False,
        help_text=_("Clients' links then open again, and QR codes say again that a report is in force."),
    )

    derived = ("backed_up_at", "restored_at", "last_delivery_id")

    def __str__(self) -> str:
        return f"{timezone.localtime(self.restored_at):%d/%m/%Y %H:%M}"

    def get_absolute_url(self) -> str:
        return slots.url("restoration")

    @classmethod
    def unconfirmed(cls) -> models.QuerySet["Restoration"]:
        """Return the restores since the last one that an administrator confirmed, oldest first."""
        confirmed = cls.objects.filter(is_confirmed=True, pk__gte=models.OuterRef("pk"))
        return cls.objects.exclude(models.Exists(confirmed)).order_by("pk")

    def clean(self) -> None:
        message = _("The backup already holds number %(number)s.")
        least = {"last_sample": self.last_sample_in_backup, "last_report": self.last_report_in_backup}
        given = {name: value for name in least if (value := getattr(self, name)) is not None}
        if errors := {name: message % {"number": least[name]} for name in given if given[name] < least[name]}:
            raise ValidationError(errors)
        for pk, own in self.stations.items():
            for name in least:
                if own[name] < own[f"{name}_in_backup"]:
                    refusal = message % {"number": own[f"{name}_in_backup"]}
                    raise ValidationError(f"{Station.objects.get(pk=pk)}: {refusal}")
