from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import station_field
from apps.audit.models import MAX_REASON_LENGTH, Record
from apps.core import units
from apps.core.columns import ReadingField, between
from apps.core.i18n import display
from apps.core.links import MAX_CODE_LENGTH
from apps.core.text import tidy
from apps.equipment.categories import USUAL_UNITS, Category, Hydrometer, category_choices
from apps.equipment.points import Point

UNCERTAINTY_FIELDS = ("uncertainty", "uncertainty_pct", "coverage_factor")


class State(models.TextChoices):
    IN_SERVICE = "in-service", _("In service")
    OUT_OF_SERVICE = "out-of-service", _("Out of service")
    RETIRED = "retired", _("Retired")


def key_of(code: str) -> str:
    """Return the form in which a typed code is compared. Diacritics count, since D1 and Đ1 may both exist."""
    return "".join(tidy(code).casefold().split())


RegisterKey = tuple[str, bool, int | None]


def register_key(code: str, is_tin: bool, station_id: int | None) -> RegisterKey:
    """Return what a code stands for at a station. Each has its own tins, and other codes hold for all."""
    return key_of(code), is_tin, station_id if is_tin else None


def _latest(model: Any, name: str, day: date, condition: str = "") -> RawSQL:
    """Select a column of the item's last record up to `day`. Six `Subquery`s would take a fifth of an edit's time."""
    dated = model._meta.ordering[0].removeprefix("-")
    records = f"{model._meta.db_table} WHERE equipment_id = equipment_equipment.id AND {dated} <= %s {condition}"
    query = f"SELECT {name} FROM {records} ORDER BY {dated} DESC, id DESC LIMIT 1"
    return RawSQL(query, [day], output_field=model._meta.get_field(name))


class EquipmentQuerySet(models.QuerySet["Equipment"]):
    def named_at(self, station_id: int | None) -> Self:
        """Keep the items that a code can stand for at a station: never another station's tins."""
        return self.filter(~Q(category=Category.TIN) | Q(station=station_id))

    def own_first(self, station_id: int | None) -> Self:
        is_own = models.Case(models.When(station=station_id, then=0), default=1)
        return self.select_related("station").order_by(is_own, "station_id", *Equipment._meta.ordering or ())

    def as_on(self, day: date) -> Self:
        """Annotate the facts from which `fitness.of` judges each item on `day`."""
        not_withdrawn = "AND withdrawn_because = ''"
        full = f"{not_withdrawn} AND kind = '{Calibration.Kind.CALIBRATION}'"
        return self.annotate(
            state_then=_latest(ServiceChange, "state", day),
            last_on=_latest(Calibration, "done_on", day, not_withdrawn),
            last_passed=_latest(Calibration, "passed", day, not_withdrawn),
            calibrated_on=_latest(Calibration, "done_on", day, full),
            calibration_passed=_latest(Calibration, "passed", day, full),
            valid_until=_latest(Calibration, "valid_until", day, full),
        )

    def with_uncertainty(self, day: date) -> Self:
        """Annotate what the last calibration up to `day` says of its uncertainty."""
        full = f"AND withdrawn_because = '' AND kind = '{Calibration.Kind.CALIBRATION}'"
        columns = {name: _latest(Calibration, name, day, full) for name in UNCERTAINTY_FIELDS}
        return self.annotate(uncertainty_unit=_latest(Calibration, "unit", day, full), **columns)


def _count(label: StrOrPromise, **options: Any) -> models.PositiveSmallIntegerField:
    limits = [MinValueValidator(1), MaxValueValidator(10_000)]
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=limits, **options)


def _depth(label: StrOrPromise) -> ReadingField:
    return ReadingField(label, validators=between(2, 40), help_text=_("Of a hydrometer, as last calibrated."))


class Equipment(Record):
    category = models.CharField(_("category"), max_length=20, choices=category_choices)
    code = models.CharField(
        _("code"),
        max_length=MAX_CODE_LENGTH,
        validators=[RegexValidator(r"[,;\n]", _("A code cannot hold a comma or a semicolon."), inverse_match=True)],
        help_text=_("As it is marked on the item, and typed on sheets."),
    )
    key = models.CharField(max_length=3 * MAX_CODE_LENGTH, editable=False, blank=True)
    name = models.CharField(_("name"), max_length=100, blank=True)
    station = station_field("equipment")
    make = models.CharField(_("make and model"), max_length=100, blank=True)
    serial = models.CharField(_("serial number"), max_length=60, blank=True)
    range_from = ReadingField(_("range from"), validators=between(-(10**6), 10**7))
    range_to = ReadingField(_("range to"), validators=between(-(10**6), 10**7))
    resolution = ReadingField(_("resolution"), validators=between(0, 10**4))
    unit = models.CharField(_("unit"), max_length=10, blank=True, help_text=_("Of the range and the resolution."))
    tare_g = ReadingField(_("empty mass (g)"), validators=between(0, 20_000), help_text=_("Of a tin or a mould."))
    volume_cm3 = ReadingField(_("volume (cm³)"), validators=between(10, 20_000), help_text=_("Of a mould."))
    kn_per_division = ReadingField(
        _("kN for each division"), validators=between(0.0001, 2), help_text=_("Of a proving ring, as last calibrated.")
    )
    hydrometer = models.CharField(_("type of hydrometer"), max_length=4, choices=Hydrometer, blank=True)
    depth_at_top_cm = _depth(_("effective depth at the scale's top mark (cm)"))
    depth_at_foot_cm = _depth(_("effective depth at the scale's foot (cm)"))
    calibration_days = _count(_("days between calibrations"))
    check_days = _count(_("days between checks"))
    check_tests = _count(_("tests between checks"), help_text=_("A calibration counts as a check."))
    state = models.CharField(_("service state"), max_length=20, choices=State, default=State.IN_SERVICE, editable=False)

    objects = EquipmentQuerySet.as_manager()

    searched = ("code", "name", "make", "serial")
    derived = ("key",)

    class Meta:
        verbose_name = _("equipment")
        ordering = ["category", "key", "id"]
        constraints = [
            # Tins are numbered apart from everything else, and at each station apart.
            models.UniqueConstraint(
                fields=["key"], condition=Q(category=Category.TIN, station=None), name="equipment_tin_code"
            ),
            models.UniqueConstraint(
                fields=["key", "station"], condition=Q(category=Category.TIN), name="equipment_station_tin_code"
            ),
            models.UniqueConstraint(fields=["key"], condition=~Q(category=Category.TIN), name="equipment_code"),
        ]

    def __str__(self) -> str:
        return f"{self.code} · {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("equipment:item", args=[self.pk])

    def clean(self) -> None:
        self.key = key_of(self.code)
        if errors := dict(self._contradictions()):
            raise ValidationError(errors)

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        """Leave a repeated code to `clean`, which says so at its field."""
        super().validate_constraints({*(exclude or ()), "key"})

    def _contradictions(self) -> Iterator[tuple[str, StrOrPromise]]:
        namesakes = Equipment.objects.filter(key=self.key).exclude(pk=self.pk)
        if any(other.register_key == self.register_key for other in namesakes):
            yield "code", _("The register already has this code.")
        if self.range_from is not None and self.range_to is not None and self.range_to <= self.range_from:
            yield "range_to", _("Give the lower end first, then the upper.")
        if not self.unit and (self.range_from, self.range_to, self.resolution) != (None, None, None):
            yield "unit", _("Give the unit of the range and the resolution.")
        top, foot = self.depth_at_top_cm, self.depth_at_foot_cm
        if isinstance(top, Decimal) and isinstance(foot, Decimal) and foot >= top:
            yield "depth_at_foot_cm", _("The depth at the foot of the scale is the smaller one. Check both.")

    @property
    def register_key(self) -> RegisterKey:
        return register_key(self.code, self.is_tin, self.station_id)

    @property
    def known_hydrometer(self) -> str | None:
        return self.hydrometer or None

    @property
    def is_tin(self) -> bool:
        return self.category == Category.TIN

    @property
    def title(self) -> str:
        return self.name or self.get_category_display()

    @property
    def measuring_unit(self) -> str:
        """Its unit, or else its category's usual one. On a proving ring or a press, kg is a force."""
        usual = USUAL_UNITS.get(self.category, "")
        return units.recognise(self.unit, usual) or self.unit or usual

    def unit_slip(self, error: Decimal, size: Decimal | None, *, is_uncertainty: bool = False) -> str:
        """Return why an uncertainty or a tolerance at a reading of `size` must be in the wrong unit, or "".

        A load cell may show far more digits than it is good for, so only a balance is held to its divisions alone.
        """
        if not self.resolution:
            return ""
        named = {"resolution": f"{display(self.resolution)} {self.unit}"}
        if is_uncertainty and error < self.resolution / 100:
            return (
                _("This is under a hundredth of the item's resolution, %(resolution)s. Check the unit of both.") % named
            )
        is_coarse = self.category == Category.BALANCE or (size and error > abs(size) / 20)
        if is_coarse and error > 500 * self.resolution:
            return _("This is over 500 times the item's resolution, %(resolution)s. Check the unit of both.") % named
        return ""

    def _range_in(self, unit: str) -> Decimal | None:
        if self.range_to is None or not (own := units.recognise(self.unit, unit)):
            return None
        return units.convert(self.range_to, own, unit)

    @property
    def range_kn(self) -> Decimal | None:
        return self._range_in("kN")

    @property
    def range_mm(self) -> Decimal | None:
        return self._range_in("mm")

    @property
    def capacity(self) -> str:
        """The range and resolution, or the mass and volume, such as "0–3000 g; 0,01 g"."""
        ends = "–".join(display(end) for end in (self.range_from, self.range_to) if end is not None)
        parts = [(ends, self.unit), (self.resolution, self.unit), (self.tare_g, "g"), (self.volume_cm3, "cm³")]
        return "; ".join(f"{display(value)} {unit}" for value, unit in parts if value not in (None, ""))


def _not_in_future(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("This date is in the future."))


class ServiceChange(Record):
    """A change of an item's service state, which holds from `since` until the next change."""

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="changes", verbose_name=_("equipment"))
    state = models.CharField(_("service state"), max_length=20, choices=State)
    since = models.DateField(_("since"), default=timezone.localdate, validators=[_not_in_future])
    cause = models.CharField(_("reason"), max_length=MAX_REASON_LENGTH)

    class Meta:
        ordering = ["-since", "-id"]

    def __str__(self) -> str:
        return f"{self.get_state_display()} {display(self.since)}"

    def get_absolute_url(self) -> str:
        return self.equipment.get_absolute_url()


class CalibrationQuerySet(models.QuerySet["Calibration"]):
    def not_withdrawn(self) -> Self:
        return self.filter(withdrawn_because="")


class Calibration(Record):
    """A calibration, or a check between calibrations. A wrong one is withdrawn, never changed."""

    class Kind(models.TextChoices):
        CALIBRATION = "calibration", _("Calibration")
        CHECK = "check", _("Intermediate check")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="calibrations", verbose_name=_("equipment"))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.CALIBRATION)
    done_on = models.DateField(_("date"), default=timezone.localdate, validators=[_not_in_future])
    passed = models.BooleanField(_("outcome"), choices=[(True, _("Pass")), (False, _("Fail"))], blank=True)
    valid_until = models.DateField(
        _("valid until"),
        null=True,
        blank=True,
        help_text=_("If the certificate names a date. Else the interval sets it."),
    )
    done_by = models.CharField(_("done by"), max_length=150, blank=True)
    certificate_no = models.CharField(_("certificate number"), max_length=60, blank=True)
    certificate = models.CharField(_("certificate"), max_length=100, blank=True, editable=False)
    notes = models.CharField(_("notes"), max_length=MAX_REASON_LENGTH, blank=True)
    uncertainty = ReadingField(_("expanded uncertainty U"), validators=between(0.000001, 10**4))
    uncertainty_pct = ReadingField(
        _("relative expanded uncertainty (%)"),
        validators=between(0.00001, 20),
        help_text=_("Of the reading. If the certificate gives both, they are added."),
    )
    coverage_factor = ReadingField(_("coverage factor k"), validators=between(1, 15), help_text=_("2 if left blank."))
    points = models.JSONField(_("measured points"), default=list, blank=True)  # see `Point.stored`
    unit = models.CharField(_("unit"), max_length=10, blank=True, editable=False)  # the item's, at the time
    withdrawn_because = models.TextField(_("withdrawn because"), blank=True, editable=False)

    objects = CalibrationQuerySet.as_manager()

    class Meta:
        ordering = ["-done_on", "-id"]
        indexes = [models.Index(fields=["equipment", "-done_on", "-id"], name="equipment_calibration_latest")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {display(self.done_on)}"

    def get_absolute_url(self) -> str:
        return reverse("equipment:calibration", args=[self.pk])

    def clean(self) -> None:
        if self._state.adding:
            self._complete()
        if errors := dict([*self._slips(), *self._contradictions()]):
            raise ValidationError(errors)

    def _slips(self) -> Iterator[tuple[str, str]]:
        """Yield what a new record has in the wrong unit. A stored one must still be open to withdrawal."""
        if not (self._state.adding and hasattr(self, "equipment")):
            return
        item, stated = self.equipment, self.uncertainty
        if isinstance(stated, Decimal) and (
            slip := item.unit_slip(stated, item.range_to, is_uncertainty=not self.uncertainty_pct)
        ):
            yield "uncertainty", slip
        for point in self.measured_points:
            if slip := item.unit_slip(point.tolerance, point.nominal):
                yield "points", f"± {display(point.tolerance)}: {slip}"

    def _complete(self) -> None:
        if self.points and self.passed is None:
            self.passed = all(each.passed for each in self.measured_points)
        if self.has_uncertainty and self.coverage_factor is None:
            self.coverage_factor = Decimal(2)
        if (self.points or self.uncertainty) and hasattr(self, "equipment"):
            self.unit = self.equipment.measuring_unit

    def _contradictions(self) -> Iterator[tuple[str, StrOrPromise]]:
        is_check = self.kind == self.Kind.CHECK
        if self.valid_until and isinstance(self.done_on, date) and self.valid_until < self.done_on:
            yield "valid_until", _("This is before the date of the calibration.")
        if self.valid_until and is_check:
            yield "valid_until", _("A check does not extend a calibration. Leave this blank.")
        if self.passed is None:
            yield "passed", _("Choose the outcome, or give what was measured.")
        elif self.points and self.passed != all(each.passed for each in self.measured_points):
            yield "passed", _("The measured values give the other outcome. Check them, or leave this blank.")
        if self.has_uncertainty and is_check:
            name = "uncertainty" if self.uncertainty else "uncertainty_pct"
            yield name, _("Only a calibration has a certificate's uncertainty. Leave this blank.")
        elif self.uncertainty and not self.unit:
            yield "uncertainty", _("Give the item its unit in the register first, or give U as a percentage.")

    @property
    def has_uncertainty(self) -> bool:
        return bool(self.uncertainty or self.uncertainty_pct)

    @property
    def stated_uncertainty(self) -> str:
        """The certificate's uncertainty, such as "0,02 g + 0,001 % (k = 2)"."""
        parts = [(self.uncertainty, self.unit), (self.uncertainty_pct, "%")]
        stated = " + ".join(f"{display(value)} {unit}" for value, unit in parts if value)
        return stated and f"{stated} (k = {display(self.coverage_factor)})"

    @property
    def measured_points(self) -> list[Point]:
        return [Point.read(each) for each in self.points]

    @staticmethod
    def points_in_words(points: list[dict[str, str]]) -> str:
        return "; ".join(str(Point.read(each)) for each in points)

    def last_good(self) -> "Calibration | None":
        """Return the last earlier calibration or check that the item passed."""
        earlier = Q(done_on__lt=self.done_on) | Q(done_on=self.done_on, pk__lt=self.pk)
        return self.equipment.calibrations.not_withdrawn().filter(earlier, passed=True).first()
