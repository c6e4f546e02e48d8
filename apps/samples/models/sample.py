from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import station_field
from apps.audit.models import Record
from apps.core.chainage import format_chainage
from apps.core.columns import ReadingField, between, refuse_grouped
from apps.core.i18n import display, localize_number
from apps.samples.models.layer import Layer, witness_field
from apps.samples.models.project import Project
from apps.samples.models.work_item import WorkItem
from apps.samples.soil import IndexProperties
from apps.web import slots

MAX_NOTE_LENGTH = 1000


class Sampler(models.TextChoices):
    CLIENT = "client", _("The client")
    LABORATORY = "laboratory", _("The laboratory")


def _depth(label: StrOrPromise) -> models.DecimalField:
    limits = [MinValueValidator(0), MaxValueValidator(500)]
    return models.DecimalField(label, max_digits=5, decimal_places=2, null=True, blank=True, validators=limits)


class Sample(Record, IndexProperties):
    number = models.CharField(_("sample number"), max_length=250, unique=True, editable=False)
    project = models.ForeignKey(Project, models.PROTECT, related_name="samples", verbose_name=_("project"))
    work_item = models.ForeignKey(
        WorkItem, models.PROTECT, null=True, blank=True, related_name="samples", verbose_name=_("work item")
    )
    layer = models.ForeignKey(
        Layer, models.PROTECT, null=True, blank=True, editable=False, related_name="samples", verbose_name=_("layer")
    )
    station = station_field("samples")
    is_layers_own = models.BooleanField(default=False, editable=False)  # registered with its layer, not attached later
    # Nothing was taken or tested. It gives a compiled paper its project and station, and lists of samples omit it.
    is_nominal = models.BooleanField(default=False, db_default=False, editable=False)
    request = models.CharField(_("request number"), max_length=60, blank=True)
    mark = models.CharField(_("client's mark"), max_length=60, blank=True)
    material = models.CharField(_("material"), max_length=150)
    source = models.CharField(_("source of material"), max_length=150, blank=True)
    chainage_m = models.DecimalField(
        _("chainage"),
        max_digits=9,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    position = models.CharField(_("side or position"), max_length=100, blank=True)
    borehole = models.CharField(_("borehole"), max_length=40, blank=True)
    depth_from_m = _depth(_("depth from (m)"))
    depth_to_m = _depth(_("depth to (m)"))
    sampled_on = models.DateField(_("date sampled"), null=True, blank=True)
    sampled_by = models.CharField(_("sampled by"), max_length=20, choices=Sampler, default=Sampler.CLIENT)
    sampler_name = models.CharField(_("sampler's name"), max_length=100, blank=True)
    witness = witness_field()
    mass_kg = ReadingField(_("mass of the sample (kg)"), validators=between(0.01, 5000))
    stands_for_m3 = ReadingField(
        _("quantity that it stands for (m³)"), validators=[*between(1, 10_000_000), refuse_grouped]
    )
    received_on = models.DateField(_("date received"), default=timezone.localdate, db_index=True)
    condition = models.CharField(_("condition on receipt"), max_length=150, blank=True)
    due_on = models.DateField(_("due date"), null=True, blank=True)
    notes = models.TextField(
        _("notes"), blank=True, max_length=MAX_NOTE_LENGTH, validators=[MaxLengthValidator(MAX_NOTE_LENGTH)]
    )

    cancelled_because = models.TextField(_("reason for cancelling it"), blank=True, editable=False)

    derived = ("is_layers_own", "is_nominal", "origins")
    has_search_index = True
    searched = ("number", "mark", "request", "material", "source", "place", "sampler_name", "notes", "classification")

    class Meta:
        verbose_name = _("sample")
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=Q(depth_to_m__gte=F("depth_from_m")), name="samples_sample_depths"),
            models.CheckConstraint(condition=Q(sampled_on__lte=F("received_on")), name="samples_sample_dates"),
        ]
        indexes = [
            models.Index(fields=["due_on"], name="samples_sample_due_on"),
            models.Index(fields=["chainage_m"], name="samples_sample_chainage"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return slots.url("sample", self.pk)

    def clean(self) -> None:
        if errors := dict([*self._contradictions(), *self.soil_contradictions()]):
            raise ValidationError(errors)

    def _contradictions(self) -> Iterator[tuple[str, StrOrPromise]]:
        if self.work_item and self.project_id and self.work_item.project_id != self.project_id:
            yield "work_item", _("This work item belongs to another project.")
        if self.layer and self.layer.work_item_id != self.work_item_id:
            yield "work_item", _("This is a test of a layer, so it stays with that layer's work item.")
        if self.depth_to_m is not None and (self.depth_from_m is None or self.depth_to_m < self.depth_from_m):
            yield "depth_to_m", _("Give the upper depth first, then the lower.")
        if not isinstance(self.received_on, date):
            return
        if self.received_on > timezone.localdate():
            yield "received_on", _("This date is in the future.")
        if self.sampled_on and self.sampled_on > self.received_on:
            yield "sampled_on", _("A sample cannot be taken after it is received.")
        if self.due_on and self.due_on < self.received_on:
            yield "due_on", _("The due date is before the sample was received.")

    @property
    def place(self) -> str:
        """Where the sample was taken, such as "Km 74+440 Trái" or "HK1, 2,5–3 m"."""
        chainage = "" if self.chainage_m is None else localize_number(format_chainage(self.chainage_m))
        depth = "–".join(display(m.normalize()) for m in (self.depth_from_m, self.depth_to_m) if m is not None)
        return ", ".join(filter(None, [f"{chainage} {self.position}".strip(), self.borehole, depth and f"{depth} m"]))
