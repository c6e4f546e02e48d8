from typing import Any, cast

from django.core.validators import RegexValidator
from django.db import models
from django.db.models.fields.related_descriptors import ForwardManyToOneDescriptor
from django.urls import reverse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.patterns import validate_pattern
from apps.audit.models import Record

MAIN_OFFICE = _("Main office")


def _station_pattern(label: StrOrPromise, example: str) -> models.CharField:
    hint = format_lazy("{} {}", _("If left blank:"), example)
    return models.CharField(label, max_length=40, blank=True, validators=[validate_pattern], help_text=hint)


class Station(Record):
    """A place of the laboratory's besides its main office. A record with no station belongs to the main office."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    code = models.CharField(
        _("short code"),
        max_length=12,
        blank=True,
        validators=[RegexValidator(r"^[\w.-]+\Z", _("Use letters, digits and dashes only."))],
        help_text=_("If left blank: T1, T2 and so on."),
    )
    address = models.CharField(_("address"), max_length=250)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    place = models.CharField(
        _("place of issue"), max_length=60, blank=True, help_text=_("Printed before the date, above the signatures.")
    )
    head = models.CharField(
        _("head of station"),
        max_length=100,
        blank=True,
        help_text=_("Signs its reports. If left blank, the head of the laboratory does."),
    )
    decision = models.CharField(
        _("decision that set it up"),
        max_length=150,
        blank=True,
        help_text=_("Its number and date. Reports print it."),
    )
    sample_pattern = _station_pattern(_("pattern of sample numbers"), "T1-M{yy}-{seq:4}")
    report_pattern = _station_pattern(_("pattern of report numbers"), "{seq:4}/{year}/T1/{lab}")
    is_open = models.BooleanField(_("takes new work"), default=True)

    searched = ("name", "code", "address")

    class Meta:
        verbose_name = _("station")
        ordering = ["search_text", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("accounts:stations")


class _ChosenStation(ForwardManyToOneDescriptor):
    """Notes that a record's station was given, since None alone could mean the main office or no choice."""

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        instance.is_station_chosen = True


def station_field(related_name: str, **options: Any) -> models.ForeignKey:
    field: Any = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, related_name=related_name, verbose_name=_("station"), **options
    )
    field.forward_related_accessor_class = _ChosenStation
    return cast(models.ForeignKey, field)


def station_index(name: str, then: str = "id") -> models.Index:
    """Return an index of the stations' rows. Leaving out the main office's keeps its queries on their own indexes."""
    return models.Index(fields=["station", then], condition=models.Q(station__isnull=False), name=name)
