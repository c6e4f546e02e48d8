from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.models import station_field, station_index
from apps.core.guard_band import CONDITIONAL
from apps.core.place_query import PlaceQuery
from apps.core.places import label_of
from apps.samples.models.placed import Placed, PlacedQuerySet, size_field
from apps.samples.models.work_item import WorkItem
from apps.web import slots

MAX_LAYER_NUMBER, MAX_LAYER_M = 300, 10_000


class Side(models.TextChoices):
    WHOLE = "whole", _("Whole width")
    LEFT = "left", _("Left side")
    RIGHT = "right", _("Right side")


class LayerState(models.TextChoices):
    UNTESTED = "untested", _("Untested")
    FAILED = "failed", pgettext_lazy("a layer", "Failed")
    CONDITIONAL_FAIL = "conditional-fail", _("Conditional fail")
    CONDITIONAL_PASS = "conditional-pass", _("Conditional pass")
    ACCEPTED = "accepted", _("Accepted")


# The words for a verdict within a guard band, be it a point's, a layer's, a stretch's or a material's.
CONDITIONAL_VERDICTS = {each.value: each.label for each in LayerState if each in CONDITIONAL}
LAYER_VERDICTS = {"accepted": _("Pass"), "failed": _("Fail")} | CONDITIONAL_VERDICTS  # as reports word a state


def witness_field() -> models.CharField:
    return models.CharField(_("witnessed by"), max_length=150, blank=True, help_text=_("Name and organisation."))


class LayerQuerySet(PlacedQuerySet["Layer"]):
    def failing(self) -> Self:
        """Keep the layers that fail, plainly or conditionally. Asked for apart, each state can use its index."""
        ids = Layer.objects.order_by().values("pk")
        return self.filter(
            pk__in=ids.filter(state=LayerState.FAILED).union(ids.filter(state=LayerState.CONDITIONAL_FAIL))
        )

    def laid(self) -> Self:
        """Keep the layers that are not struck out."""
        return self.filter(struck_because="")

    def on_side(self, side: str) -> Self:
        return self if side == Side.WHOLE else self.filter(side__in=[side, Side.WHOLE])

    def covering(self, sought: PlaceQuery) -> Self:
        """Keep the layers that have the number and the side of a search, and cover its chainages, as far as it says."""
        rows = (self if sought.layer is None else self.filter(number=sought.layer)).on_side(sought.side or Side.WHOLE)
        if sought.from_m is None:
            return rows
        # No layer starts further back, so the index need not be read from the start of the road.
        return PlacedQuerySet.covering(rows.filter(from_m__gte=sought.from_m - MAX_LAYER_M), sought)


class Layer(Placed):
    """A stretch of one lift of a work item. Its tests are the field sheets of its samples."""

    work_item = models.ForeignKey(WorkItem, models.PROTECT, related_name="layers", verbose_name=_("work item"))
    side = models.CharField(_("side"), max_length=5, choices=Side, default=Side.WHOLE)
    number = models.PositiveSmallIntegerField(
        _("layer number"), validators=[MinValueValidator(1), MaxValueValidator(MAX_LAYER_NUMBER)]
    )
    thickness_cm = size_field(_("thickness (cm)"), 2, 200, places=1)
    level_m = size_field(_("level of its top (m)"), -200, 4000, places=3)
    width_m = size_field(_("width (m)"), 0.2, 500)
    material_source = models.CharField(_("source of material"), max_length=150, blank=True)
    witness = witness_field()
    station = station_field("layers", db_index=False)
    # The id of an approved sheet, as a sheet's own cells name one.
    compaction_test = models.PositiveBigIntegerField(_("compaction test"), null=True, blank=True)
    state = models.CharField(
        _("status"), max_length=16, choices=LayerState, default=LayerState.UNTESTED, editable=False
    )
    struck_because = models.TextField(_("reason for striking it out"), blank=True, editable=False)

    searched = ("place",)

    objects = LayerQuerySet.as_manager()

    class Meta:
        verbose_name = _("layer")
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(to_m__gt=F("from_m")) | (Q(to_m__gte=F("from_m")) & ~Q(place="")),
                name="samples_layer_chainages",
            )
        ]
        indexes = [
            models.Index(
                fields=["work_item", "from_m", "to_m", "state", "place_key"],
                condition=Q(struck_because=""),
                name="samples_layer_road",
            ),
            models.Index(fields=["id"], condition=Q(state="failed"), name="samples_layer_failed"),
            models.Index(fields=["id"], condition=Q(state="conditional-fail"), name="samples_layer_nearly_failed"),
            models.Index(fields=["from_m", "to_m"], name="samples_layer_chainage"),
            station_index("samples_layer_station"),
        ]

    def __str__(self) -> str:
        side = "" if self.side == Side.WHOLE else f", {str(self.get_side_display()).lower()}"
        return f"{_('Layer')} {self.number}, {self.stretch}{side}"

    def get_absolute_url(self) -> str:
        return slots.url("layer", self.pk)

    def clean(self) -> None:
        super().clean()
        if not (isinstance(self.from_m, Decimal) and isinstance(self.to_m, Decimal)):
            return
        if self.to_m - self.from_m > MAX_LAYER_M:
            message = _("A layer ends after it begins, and is %(most)s km long at most.")
            raise ValidationError({"to_m": message % {"most": MAX_LAYER_M // 1000}})
        if self.is_at_chainage and self._is_ramp(name := label_of(self.place)):
            self.place = name

    def _is_ramp(self, name: str) -> bool:
        """Whether an earlier layer of the project has shown `name` to have chainages of its own."""
        others = Layer.objects.filter(work_item__project__work_items=self.work_item_id, to_m__gt=F("from_m"))
        return bool(name) and (others.filter(pk__lt=self.pk) if self.pk else others).at(name).exists()

    def sharing_ground(self, work_item: WorkItem | int) -> LayerQuerySet:
        """Return the layers of `work_item` that lie over or under any part of this one, in the same stack."""
        others = Layer.objects.laid().filter(work_item=work_item).at(self.place)
        return others.within(self.place, self.from_m, self.to_m).on_side(self.side)

    def overlapping(self) -> LayerQuerySet:
        return self.sharing_ground(self.work_item_id).filter(number=self.number).exclude(pk=self.pk)

    @property
    def awaits_retest(self) -> bool:
        return self.state in (LayerState.FAILED, *CONDITIONAL) and not self.struck_because

    def unaccepted_below(self) -> LayerQuerySet:
        return self.sharing_ground(self.work_item_id).filter(number__lt=self.number).exclude(state=LayerState.ACCEPTED)
