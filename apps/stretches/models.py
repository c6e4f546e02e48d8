from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.place_query import PlaceQuery
from apps.core.places import Place, place_key
from apps.samples.models import Layer, Project, Sample, Side, WorkItem
from apps.samples.models.layer import MAX_LAYER_M, LayerQuerySet
from apps.samples.models.placed import Placed, PlacedQuerySet
from apps.sheets.columns import PerSheet
from apps.sheets.models import Sheet

SLUG = "stretch"
MAX_LAYERS, MAX_PLACES = 5000, 200


class Stretch(Placed):
    """What a summary covers. It never changes, and the summary's revisions are the sheets of its sample."""

    work_item = models.ForeignKey(WorkItem, models.PROTECT, related_name="stretches", verbose_name=_("work item"))
    side = models.CharField(_("side"), max_length=5, choices=Side, default=Side.WHOLE)
    places = models.JSONField(_("further places"), default=list, blank=True)  # names, each covered whole
    sample = models.OneToOneField(Sample, models.PROTECT, null=True, blank=True, editable=False, related_name="stretch")
    # How each layer stood when the summary was approved or last flagged, by its id. See `flagging.py`.
    basis = models.JSONField(default=dict, blank=True, editable=False)

    derived = (*Placed.derived, "sample", "basis")
    needs_place = False
    searched = ("extent",)

    class Meta:
        verbose_name = _("stretch summary")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.work_item}, {self.extent}"

    def get_absolute_url(self) -> str:
        return reverse("stretches:stretch", args=[self.pk])

    def clean(self) -> None:
        super().clean()
        if not (self.places and self.work_item_id):
            return
        known = {place_key(name): name for name in self.work_item.layers.laid().place_names()}
        if unknown := [name for name in self.places if place_key(name) not in known]:
            raise ValidationError({"places": _("The work item has no layer at “%(place)s”.") % {"place": unknown[0]}})
        self.places = [name for key, name in known.items() if key in set(map(place_key, self.places))]
        if place_key(self.place) in map(place_key, self.places):
            raise ValidationError({"places": _("“%(place)s” is given twice.") % {"place": self.place}})

    @property
    def asked(self) -> list[Place]:
        """Its stretch and its further places. With none, it covers the whole work item."""
        return [each for each in (self.where, *map(Place, self.places)) if each != Place()]

    @property
    def extent(self) -> str:
        """All that it covers, in words."""
        named = "; ".join(filter(None, [self.stretch, *self.places])) or str(_("The whole work item"))
        return named if self.side == Side.WHOLE else f"{named} ({self.get_side_display().lower()})"

    def layers(self, of_item: int | None = None, *, are_struck: bool = False) -> LayerQuerySet:
        """Return the layers that share ground with it: its own work item's, unless another is given."""
        laid = Layer.objects.exclude(struck_because="") if are_struck else Layer.objects.laid()
        laid = laid.filter(work_item=of_item or self.work_item_id)
        laid = laid if self.side == Side.WHOLE else laid.filter(side__in=[self.side, Side.WHOLE])
        if not self.asked:
            return laid
        found = laid.filter(place_key__in=list(map(place_key, self.places))) if self.places else laid.none()
        if self.where == Place():
            return found
        # No layer starts further back, so the index need not be read from the start of the road.
        near = Q() if self.place or self.from_m is None else Q(from_m__gte=self.from_m - MAX_LAYER_M)
        return found | laid.filter(near).within(self.place, self.from_m, self.to_m)

    @property
    def sheet(self) -> Sheet:
        """Its latest revision. An amendment that was voided before its approval does not count."""
        sample: Any = self.sample
        revisions = [each for each in sample.sheets.all() if each.is_open or each.approved_at or not each.amends_id]
        latest: Sheet = max(revisions, key=lambda each: each.pk)
        return latest


class Summary(PerSheet):
    """The row that every sheet has for its readings. A summary has none."""


def places_covered(project: Project) -> dict[int | None, list[Place]]:
    """Return the parts that each summary covers, by its sample's id. One of a whole work item has none."""
    stretches = Stretch.objects.filter(work_item__project=project).defer("basis")
    return {each.sample_id: each.asked for each in stretches}


def samples_covering(sought: PlaceQuery) -> models.QuerySet[Any, Any]:
    """Return the ids of the samples of the summaries that cover the chainages of a search for no one layer."""
    stretches = PlacedQuerySet[Stretch](Stretch).order_by()
    whole = stretches.filter(
        place_key="", from_m=None, places=[], work_item__in=Layer.objects.covering(sought).values("work_item")
    )
    found = whole | stretches.covering(sought)
    found = found.filter(side__in=[sought.side, Side.WHOLE]) if sought.side else found
    return (found if sought.layer is None else found.none()).values("sample")


def stretches_for_lists() -> models.QuerySet[Stretch]:
    """Return summaries with their revisions, each of which has its `printed` results but not its tables."""
    sheets = Sheet.objects.for_lists().defer("outcome").with_printed()
    revisions = models.Prefetch("sample__sheets", sheets.prefetch_related("reports"))
    return (
        Stretch.objects.select_related("work_item__project", "sample__station")
        .defer("basis")
        .prefetch_related(revisions)
    )
