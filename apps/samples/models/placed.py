"""The columns that say where on the works a record lies. `core.places` reads them from typed text."""

from decimal import Decimal
from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.audit.models import Record
from apps.core.chainage import format_chainage
from apps.core.columns import between
from apps.core.i18n import localize_number
from apps.core.text import fold

MAX_PLACE_LENGTH = 100

P = TypeVar("P", bound="Placed")


def size_field(label: StrOrPromise, low: float, high: float, places: int = 2, **options: Any) -> models.DecimalField:
    options = {"null": True, "blank": True} | options
    return models.DecimalField(
        label, max_digits=7 + places, decimal_places=places, validators=between(low, high), **options
    )


def place_key(name: str) -> str:
    """Return the form in which the names of places are compared."""
    return fold(name).replace(" ", "")


class PlacedQuerySet(models.QuerySet[P]):
    def at(self, place: str) -> Self:
        """Keep the records at a named place or on a ramp. A blank name is the main line."""
        return self.filter(place_key=place_key(place))

    def within(self, place: str, from_m: Decimal | None, to_m: Decimal | None) -> Self:
        """Keep the records that share ground with a stretch of `place`. A missing end sets no bound.

        The main line's stretch also holds the places that lie at one of its chainages, such as a culvert.
        """
        along, at_one = Q(place_key=place_key(place)), Q(from_m=F("to_m"))
        if from_m is not None:
            along, at_one = along & Q(to_m__gt=from_m), at_one & Q(to_m__gte=from_m)
        if to_m is not None:
            along, at_one = along & Q(from_m__lt=to_m), at_one & Q(from_m__lte=to_m)
        return self.filter(along | (at_one & Q(place_key=place_key(place)) if place else at_one))


class Placed(Record):
    """A record that lies along the main line, along a ramp with chainages of its own, or at a named place."""

    place = models.CharField(_("place"), max_length=MAX_PLACE_LENGTH, blank=True)
    place_key = models.CharField(max_length=3 * MAX_PLACE_LENGTH, blank=True, editable=False)
    from_m = size_field(_("from chainage"), 0, 9_999_999)
    to_m = size_field(_("to chainage"), 0, 9_999_999)

    derived: Any = ("place_key",)

    class Meta:
        abstract = True

    def index(self) -> None:
        super().index()
        self.place_key = place_key(self.place)

    @property
    def stretch(self) -> str:
        """Where it lies, such as "Km 74+400 – Km 74+600" or "Nhánh N1, Km 0+100 – Km 0+250"."""
        if self.from_m is None or self.to_m is None or self.from_m == self.to_m:
            return self.place
        ends = " – ".join(localize_number(format_chainage(Decimal(each))) for each in (self.from_m, self.to_m))
        return f"{self.place}, {ends}" if self.place else ends
