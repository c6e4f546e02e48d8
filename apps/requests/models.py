from functools import cached_property
from typing import Any, Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.access import expiry_of
from apps.accounts.models import User, station_field
from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.columns import ReadingField, between
from apps.core.kinds import Kind
from apps.layers import field_sheets
from apps.requests.states import State, state_expression
from apps.samples.models import Client, Layer, Project, Sampler, Side, WorkItem
from apps.samples.models.layer import MAX_LAYER_NUMBER, witness_field
from apps.samples.models.placed import Placed, PlacedQuerySet, size_field
from apps.samples.models.sample import MAX_NOTE_LENGTH
from apps.sheets.models import OPEN, Sheet, SheetQuerySet, Status

DENSITY = field_sheets.KIND
PATTERN = "YC{yy}-{seq:4}"
MAX_SAMPLES, MAX_TESTS = 50, 20

# What the layer and the samples are made from, so that it cannot change once they exist.
WORK = (
    *("project", "work_item", "tests", "retest_of", "place", "from_m", "to_m", "source", "witness"),
    *("layer_number", "side", "thickness_cm", "width_m"),
    *("material", "sample_count", "sampled_by", "mass_kg", "stands_for_m3"),
)
ASKED = (*WORK, "requested_by", "phone", "reference", "wanted_on", "wanted_time", "notes")  # all that a client may set
PLAN = ("technician", "scheduled_on", "scheduled_time", "station", "compaction_test", "staff_notes")


def _notes(label: StrOrPromise, help_text: StrOrPromise = "") -> models.TextField:
    limit = [MaxLengthValidator(MAX_NOTE_LENGTH)]
    return models.TextField(label, blank=True, max_length=MAX_NOTE_LENGTH, validators=limit, help_text=help_text)


def _count(label: StrOrPromise, most: int, **options: Any) -> models.PositiveSmallIntegerField:
    limits = [MinValueValidator(1), MaxValueValidator(most)]
    return models.PositiveSmallIntegerField(label, blank=True, validators=limits, **options)


class RequestQuerySet(PlacedQuerySet["LabRequest"]):
    def visible_to(self, user: User) -> Self:
        """Keep the requests that `user` may see. A client does not see those of a project's former client."""
        if user.can(Permission.VIEW):
            return self
        return self.filter(project__in=user.visible_projects(), client=F("project__client"))

    def for_lists(self) -> Self:
        sheets = Sheet.objects.select_related("sample__layer").only("status", "sample__layer").order_by("pk")
        rows = self.select_related("project", "work_item", "technician", "station", "retest_of")
        return rows.prefetch_related(models.Prefetch("sheets", sheets)).annotate(state=state_expression())

    def in_state(self, *states: str) -> Self:
        """Keep those in one of `states`. Work in hand is found by indexes, so the years before it are not read."""
        rows = self if "state" in self.query.annotations else self.alias(state=state_expression())
        rows = rows.filter(Q(state__in=states))
        if set(states) <= {State.NEW, State.SCHEDULED, State.TESTING, State.SUBMITTED}:
            unopened = self.model.objects.filter(is_opened=False, closed_as="").order_by().values("pk")
            unfinished = Sheet.objects.filter(status__in=[*OPEN, Status.VOID]).order_by().values("pk")
            linked = self.model.sheets.through.objects.filter(sheet__in=unfinished).values("labrequest")
            return rows.filter(pk__in=unopened.union(linked))
        return rows

    def overdue(self) -> Self:
        """Keep those whose day has passed with no test begun."""
        today = timezone.localdate()
        is_late = Q(scheduled_on__lt=today) | Q(scheduled_on=None, wanted_on__lt=today)
        return self.in_state(State.NEW, State.SCHEDULED).filter(is_late)


class LabRequest(Placed):
    """A request for tests, on a layer of the works or on samples."""

    number = models.CharField(_("request number"), max_length=30, unique=True, editable=False)
    project = models.ForeignKey(Project, models.PROTECT, related_name="requests", verbose_name=_("project"))
    # Whom it was made for. Its project may pass to another client later.
    client = models.ForeignKey(Client, models.PROTECT, editable=False, related_name="+", verbose_name=_("client"))
    work_item = models.ForeignKey(
        WorkItem, models.PROTECT, null=True, blank=True, related_name="requests", verbose_name=_("work item")
    )
    requested_by = models.CharField(_("person asking"), max_length=100, blank=True)
    phone = models.CharField(_("telephone"), max_length=40, blank=True)
    reference = models.CharField(_("their own reference"), max_length=60, blank=True)
    wanted_on = models.DateField(_("day wanted"), null=True, blank=True)
    wanted_time = models.TimeField(_("time wanted"), null=True, blank=True)
    notes = _notes(_("notes"))

    tests = models.JSONField(_("tests"), default=list, blank=True)  # the kinds' slugs
    source = models.CharField(_("source of material"), max_length=150, blank=True)
    witness = witness_field()
    retest_of = models.ForeignKey(
        Layer, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("failed layer to retest")
    )
    layer_number = _count(_("layer number"), MAX_LAYER_NUMBER, null=True)
    side = models.CharField(_("side"), max_length=5, choices=Side, default=Side.WHOLE)
    thickness_cm = size_field(_("thickness (cm)"), 2, 200, places=1)
    width_m = size_field(_("width (m)"), 0.2, 500)
    material = models.CharField(_("material"), max_length=150, blank=True)
    sample_count = _count(_("number of samples"), MAX_SAMPLES, default=1)
    sampled_by = models.CharField(_("sampled by"), max_length=20, choices=Sampler, default=Sampler.CLIENT)
    mass_kg = ReadingField(_("mass of each sample (kg)"), validators=between(0.01, 5000))
    stands_for_m3 = ReadingField(_("quantity that each stands for (m³)"), validators=between(1, 10_000_000))

    technician = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("technician")
    )
    scheduled_on = models.DateField(_("day scheduled"), null=True, blank=True, db_index=True)
    scheduled_time = models.TimeField(_("time scheduled"), null=True, blank=True)
    assigned_at = models.DateTimeField(null=True, blank=True, editable=False, db_index=True)  # for the notice
    station = station_field("requests")
    keeps_station = models.BooleanField(default=False, editable=False)  # staff chose it, whoever is sent
    compaction_test = models.PositiveBigIntegerField(_("compaction test"), null=True, blank=True)  # as a layer's
    staff_notes = _notes(_("laboratory's own notes"), _("The client does not see these."))

    sheets = models.ManyToManyField(Sheet, related_name="requests", editable=False, verbose_name=_("data sheets"))
    is_opened = models.BooleanField(default=False, editable=False)
    closed_as = models.CharField(_("status"), max_length=9, choices=State, blank=True, editable=False)
    closed_because = models.TextField(_("reason"), blank=True, editable=False)
    created_at = models.DateTimeField(_("date of the request"), default=timezone.now, editable=False)

    objects = RequestQuerySet.as_manager()

    derived = (*Placed.derived, "assigned_at", "keeps_station", "is_opened", "created_at")
    needs_place = False
    has_search_index = True
    searched = ("number", "reference", "requested_by", "phone", "stretch", "material", "source", "notes")

    class Meta:
        verbose_name = _("request")
        ordering = ["-id"]
        indexes = [models.Index(fields=["id"], condition=Q(is_opened=False, closed_as=""), name="requests_unopened")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("requests:request", args=[self.pk])

    @cached_property
    def state(self) -> str:
        """How far it has come. `for_lists` gives this without a query."""
        return str(LabRequest.objects.annotate(now=state_expression()).values_list("now", flat=True).get(pk=self.pk))

    def get_state_display(self) -> str:
        return str(State(self.state).label)

    @property
    def expiry(self) -> str:
        """A warning, if the technician's authorisation has been cut short since they were scheduled."""
        return expiry_of(self.technician, self.tests, self.scheduled_on) if self.technician else ""

    @property
    def is_waiting(self) -> bool:
        """Whether it is in force, and none of its tests is under way or done."""
        return self.state in (State.NEW, State.SCHEDULED)

    @property
    def is_overdue(self) -> bool:
        day = self.scheduled_on or self.wanted_on
        return self.is_waiting and day is not None and day < timezone.localdate()

    @property
    def kinds(self) -> list[Kind]:
        return [registry.get(slug) for slug in self.tests]

    @property
    def is_for_layer(self) -> bool:
        return DENSITY in self.tests

    @property
    def is_in_place(self) -> bool:
        return any(kind.in_place for kind in self.kinds)

    @property
    def has_samples(self) -> bool:
        """Whether any of its tests is made on samples, and not in place."""
        return not all(kind.in_place for kind in self.kinds)

    @property
    def layer(self) -> Layer | None:
        """The layer that it opened or joined, unless that has been struck out."""
        layers = (sheet.sample.layer for sheet in self.sheets.all() if sheet.sample)
        return next((layer for layer in layers if layer and not layer.struck_because), None)

    def lies_on(self, layer: Layer) -> bool:
        """Whether `layer` has the number, and covers all the ground, that was asked for."""
        is_same = (layer.number, layer.place_key) == (self.layer_number, self.place_key)
        if not is_same or layer.side not in (Side.WHOLE, self.side):
            return False
        if layer.from_m is None or layer.to_m is None:
            return True
        if self.from_m is None or self.to_m is None:
            return False
        return layer.from_m <= self.from_m and self.to_m <= layer.to_m

    @property
    def is_layer_moved(self) -> bool:
        """Whether its layer has been changed so that it no longer covers what was asked for."""
        return bool(self.layer_number and (layer := self.layer) and not self.lies_on(layer))

    @property
    def layer_state(self) -> str | None:
        """Its layer's verdict, unless that is now of other ground."""
        return layer.state if (layer := self.layer) and not self.is_layer_moved else None

    @property
    def is_spare_retest(self) -> bool:
        """Whether it still waits to retest a layer that no longer needs it."""
        layer = self.retest_of if self.is_waiting else None
        return layer is not None and not layer.awaits_retest

    @property
    def location(self) -> str:
        """Where it is wanted, such as "Layer 3, Km 74+400 – Km 74+600, left side"."""
        if not self.is_in_place:
            return self.stretch
        number = f"{_('Layer')} {self.layer_number}" if self.layer_number else ""
        side = "" if self.side == Side.WHOLE else str(self.get_side_display()).lower()
        return ", ".join(filter(None, [number, self.stretch, side]))

    @property
    def particulars(self) -> list[tuple[StrOrPromise, object, str]]:
        """What it says of its layer and its samples, as `web/facts.html` takes it."""
        names = ["thickness_cm", "width_m"] * self.is_in_place + ["source", "witness"]
        names += ["material", "sample_count", "sampled_by", "mass_kg", "stands_for_m3"] * self.has_samples
        fields: Any = map(self._meta.get_field, names)
        given = ((field, value) for field in fields if (value := getattr(self, field.name)))
        return [(field.verbose_name, dict(field.flatchoices).get(value, value), "") for field, value in given]

    def standing_sheets(self) -> SheetQuerySet:
        """Return its sheets, but for those of a cancelled sample or of a layer that was struck out."""
        sheets = Sheet.objects.filter(requests=self.pk, sample__cancelled_because="")
        return sheets.filter(Q(sample__layer=None) | Q(sample__layer__struck_because=""))

    def clean(self) -> None:
        self.sample_count = self.sample_count or 1
        if self.work_item and self.project_id and self.work_item.project_id != self.project_id:
            raise ValidationError({"work_item": _("This work item belongs to another project.")})
        super().clean()
