"""The columns that say where on the works a record lies. `core.places` reads them from typed text."""

import re
from collections.abc import Collection
from decimal import Decimal
from itertools import combinations
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.audit.models import Record
from apps.core.chainage import format_chainage
from apps.core.columns import between
from apps.core.i18n import display, localize_number
from apps.core.messages import UnreadableError
from apps.core.place_query import PlaceQuery
from apps.core.places import AT, Place, place_from, place_key

MAX_PLACE_LENGTH = 100

P = TypeVar("P", bound="Placed")

# A place such as a culvert, which has its own stack of layers and lies at one chainage of the main line.
AT_CHAINAGE = Q(from_m=F("to_m"), place_key__contains=AT)
_ON_MAIN_LINE = Q(place_key="") | AT_CHAINAGE
_MOST_WORDS = 12  # of a search, among which the name of a ramp is looked for


def _sharing(from_m: Decimal | None, to_m: Decimal | None) -> Q:
    """Match the records that share ground with a stretch, or hold a single chainage."""
    crosses, touches = Q(), Q()
    if from_m is not None:
        crosses, touches = Q(to_m__gt=from_m), Q(to_m__gte=from_m)
    if to_m is not None:
        crosses, touches = crosses & Q(from_m__lt=to_m), touches & Q(from_m__lte=to_m)
    return touches if from_m == to_m else touches & (crosses | Q(from_m=F("to_m")))


def size_field(label: StrOrPromise, low: float, high: float, places: int = 2, **options: Any) -> models.DecimalField:
    options = {"null": True, "blank": True} | options
    return models.DecimalField(
        label, max_digits=7 + places, decimal_places=places, validators=between(low, high), **options
    )


class PlacedQuerySet(models.QuerySet[P]):
    def at(self, place: str) -> Self:
        """Keep the records at a named place or on a ramp. A blank name is the main line."""
        return self.filter(place_key=place_key(place))

    def within(self, place: str, from_m: Decimal | None, to_m: Decimal | None) -> Self:
        """Keep the records that share ground with a stretch of `place`. A missing end sets no bound.

        Stretches that only meet share none. A record with no chainages covers the whole of its place. The main line's
        stretch also holds the places that lie at one of its chainages, such as a culvert.
        """
        rows, touches = self.at(place) if place else self.filter(_ON_MAIN_LINE), _sharing(from_m, to_m)
        return rows.filter(touches | Q(from_m=None) if place and touches else touches)

    def on_line(self, words: str) -> Self:
        """Keep the records of the main line, and those of a ramp that the folded `words` of a search name."""
        if not (each := words.split()[:_MOST_WORDS]):
            return self.filter(_ON_MAIN_LINE)
        runs = {place_key(" ".join(each[start:end])) for start, end in combinations(range(len(each) + 1), 2)}
        in_name = Q(*(Q(search_text__regex=rf"(^|\W){re.escape(word)}(\W|$)") for word in each))
        return self.filter(_ON_MAIN_LINE | Q(place_key__in=runs) | in_name)

    def covering(self, sought: PlaceQuery) -> Self:
        """Keep the records that cover the chainages of a search."""
        return self.filter(_sharing(sought.from_m, sought.to_m)).on_line(sought.words)

    def place_names(self) -> list[str]:
        """Return the name of each ramp and named place, in one of its spellings."""
        places = self.exclude(place_key="").order_by("place_key").values("place_key")
        return list(places.annotate(name=models.Min("place")).values_list("name", flat=True))


class Placed(Record):
    """A record that lies along the main line, along a ramp with chainages of its own, or at a named place."""

    place = models.CharField(_("place"), max_length=MAX_PLACE_LENGTH, blank=True)
    place_key = models.CharField(max_length=3 * MAX_PLACE_LENGTH, blank=True, editable=False)
    from_m: "models.DecimalField[Decimal | int | None, Decimal | None]" = size_field(_("from chainage"), 0, 9_999_999)
    to_m: "models.DecimalField[Decimal | int | None, Decimal | None]" = size_field(_("to chainage"), 0, 9_999_999)

    derived: ClassVar[tuple[str, ...]] = ("place_key",)
    needs_place: ClassVar[bool] = True  # or else it may say nothing of where it lies

    class Meta:
        abstract = True

    def index(self) -> None:
        super().index()
        self.place_key = place_key(self.place)[: 3 * MAX_PLACE_LENGTH]

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Leave the length of `place` to `clean`, since it may still hold its chainages."""
        super().clean_fields({*(exclude or ()), "place"})

    def clean(self) -> None:
        """Move any chainages that `place` holds to their columns, and refuse what describes no place."""
        if not all(each is None or isinstance(each, Decimal) for each in (self.from_m, self.to_m)):
            return
        if (self.from_m is None) != (self.to_m is None):
            raise ValidationError({"from_m" if self.from_m is None else "to_m": _("Give both chainages.")})
        if self.from_m is not None and self.to_m is not None and self.to_m < self.from_m:
            raise ValidationError({"to_m": _("A stretch ends after it begins.")})
        try:
            self.where = place_from(self.place, self.from_m, self.to_m)
        except UnreadableError as error:
            raise ValidationError({"place": display(error.message)}) from error
        if len(self.place) > MAX_PLACE_LENGTH:
            raise ValidationError({"place": _("Use %(most)s characters at most.") % {"most": MAX_PLACE_LENGTH}})
        if self.needs_place and self.where == Place():
            raise ValidationError(dict.fromkeys(("from_m", "to_m"), _("Give the chainages, or name a place.")))

    @property
    def where(self) -> Place:
        return Place(self.place, self.from_m, self.to_m)

    @where.setter
    def where(self, place: Place) -> None:
        self.place, self.from_m, self.to_m = place.name, place.from_m, place.to_m

    @property
    def is_at_chainage(self) -> bool:
        return self.where.is_at_chainage

    @property
    def is_on_main_line(self) -> bool:
        """Whether its chainages are the main line's."""
        return not self.place or self.is_at_chainage

    @property
    def stretch(self) -> str:
        """Where it lies, such as "Km 74+400 – Km 74+600" or "Nhánh N1, Km 0+100 – Km 0+250"."""
        if self.from_m is None or self.to_m is None or self.is_at_chainage:
            return self.place
        ends = dict.fromkeys(localize_number(format_chainage(Decimal(each))) for each in (self.from_m, self.to_m))
        return ", ".join(filter(None, [self.place, " – ".join(ends)]))
