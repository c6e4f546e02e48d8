"""The volume placed from each source, against the sets of tests that a specification asks for."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from math import ceil
from typing import Any

from django.db.models import Count, DecimalField, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core.numbers import rounded
from apps.methods.material.calculation.judging import FAIL, PASS
from apps.methods.material.sources.standing import IN_PROGRESS, NOT_COUNTED, Standing, standings
from apps.overview.day import Tile
from apps.overview.panels import Panel, Urgency
from apps.samples.models import Layer, Sample
from apps.samples.sources import of_source, source_key, usual_spelling
from apps.samples.specifications import Specification

_HAS_LENGTH = Q(to_m__gt=F("from_m"))
_MEASURED = _HAS_LENGTH & Q(width_m__isnull=False, thickness_cm__isnull=False)


@dataclass
class Tally:
    """What one source has given, and had tested, under one specification. A blank name stands for no source."""

    specification: Specification
    spellings: Counter[str] = field(default_factory=Counter)
    layers: int = 0
    measured_m3: Decimal = Decimal(0)
    unmeasured_layers: int = 0  # their volume is unknown, and is not in `volume_m3`
    lacks_sizes: bool = False  # some of those have a length, so a width and a thickness would tell
    is_in_use: bool = False  # by an open project
    sets: list[Standing] = field(default_factory=list)
    m3_by_day: list[tuple[date | None, Decimal]] | None = None  # worked out only when one source is asked for

    @property
    def name(self) -> str:
        return usual_spelling(self.spellings)

    def _days(self, verdict: str) -> list[date]:
        return [each.sampled_on for each in self.sets if each.verdict == verdict]

    @property
    def volume_m3(self) -> Decimal:
        return rounded(self.measured_m3, 1)

    @property
    def sets_wanted(self) -> int:
        """One for each volume begun. The first is wanted before any fill."""
        return max(1, ceil(self.volume_m3 / (self.specification.one_set_per_m3 or 1)))

    @property
    def sets_passed(self) -> int:
        return len(self._days(PASS))

    @property
    def sets_failed(self) -> int:
        return len(self._days(FAIL))

    @property
    def sets_in_progress(self) -> int:
        return len(self._days(IN_PROGRESS))

    @property
    def sets_not_counted(self) -> int:
        return len(self._days(NOT_COUNTED))

    @property
    def last_sampled_on(self) -> date | None:
        return max(self._days(PASS), default=None)

    @property
    def latest_failed(self) -> bool:
        """Whether a set failed, and none that was sampled on a later day has passed."""
        return any(day >= (self.last_sampled_on or day) for day in self._days(FAIL))

    @property
    def volume_since_m3(self) -> Decimal | None:
        """The volume placed on the day that the latest passing set was sampled, or later."""
        if self.m3_by_day is None or not (last := self.last_sampled_on):
            return None
        return rounded(sum((m3 for day, m3 in self.m3_by_day if (day or last) >= last), Decimal(0)), 1)

    @property
    def sets_due(self) -> int:
        return max(int(self.latest_failed), self.sets_wanted - self.sets_passed)

    @property
    def covered_m3(self) -> Decimal:
        return self.sets_passed * (self.specification.one_set_per_m3 or Decimal(0))

    @property
    def state(self) -> str:
        return "due" if self.sets_due else "unknown" if self.lacks_sizes else "covered"

    @property
    def needs_attention(self) -> bool:
        """Whether an open project has fill from it that is untested, or that may be until its layers are measured."""
        return self.is_in_use and bool(self.sets_due or self.lacks_sizes)


def tallies(name: str | None = None, scope: Scope = EVERYWHERE) -> list[Tally]:
    """Return the tallies of one source or of all. Where no frequency is set, that takes one query.

    They count every project and station. `scope` says only whose layers make a source be in use.
    """
    specifications = Specification.objects.in_bulk()
    counted = [pk for pk, each in specifications.items() if each.one_set_per_m3]
    found: dict[tuple[str, int], Tally] = {}
    if not counted:
        return []

    def tally(source: str, specification: int, uses: int = 1) -> Tally:
        new = Tally(specifications[specification], m3_by_day=None if name is None else [])
        each = found.setdefault((source_key(source), specification), new)
        each.spellings[source] += uses
        return each

    for row in _placed(counted, scope, name):
        each = tally(row["material_source"], row["work_item__specification"], row["layers"])
        each.layers += row["layers"]
        each.measured_m3 += (m3 := (row["m2_cm"] or Decimal(0)) / 100)
        if each.m3_by_day is not None:
            each.m3_by_day.append((row["day"], m3))
        each.unmeasured_layers += row["layers"] - row["measured"]
        each.lacks_sizes |= row["with_length"] > row["measured"]
        each.is_in_use |= row["in_use"] > 0
    for standing in standings(specifications, name):
        tally(standing.source, standing.specification).sets.append(standing)
    return [found[key] for key in sorted(found)]


def _placed(specifications: list[int], scope: Scope, name: str | None) -> Any:
    """Return the layers' totals by source and specification. A layer on one side has the width of that side alone.

    Those of the one source `name` are also by day: that of a layer's first test, or else of its opening.
    """
    size = (F("to_m") - F("from_m")) * F("width_m") * F("thickness_cm")
    layers = Layer.objects.laid().filter(work_item__specification__in=specifications).order_by("material_source")
    if name is not None:
        own = Sample.objects.filter(layer=OuterRef("pk")).annotate(day=Coalesce("sheets__tested_on", "received_on"))
        layers = of_source(layers, "material_source", name).annotate(
            day=Subquery(own.order_by("day").values("day")[:1])
        )
    return layers.values("material_source", "work_item__specification", *["day"] * (name is not None)).annotate(
        layers=Count("pk"),
        with_length=Count("pk", filter=_HAS_LENGTH),
        measured=Count("pk", filter=_MEASURED),
        in_use=Count("pk", filter=Q(scope.q(), work_item__project__is_open=True)),
        m2_cm=Sum(size, filter=_MEASURED, output_field=DecimalField()),
    )


def layers_to_mend(name: str, among: list[Tally]) -> QuerySet[Layer]:
    """Return a source's layers that lack a width or thickness or, for a blank name, those that name no source."""
    layers = Layer.objects.laid().filter(work_item__specification__in=[each.specification for each in among])
    layers = layers.filter(_HAS_LENGTH).exclude(_MEASURED) if name else layers
    return of_source(layers, "material_source", name).select_related("work_item")


def needing_attention(scope: Scope) -> list[Tally]:
    return [each for each in tallies(scope=scope) if each.needs_attention]


def due_tile(scope: Scope, _user: User) -> Tile | None:
    """Return the home page's count of the sources that are due, or nothing while none needs attention."""
    if not (rows := needing_attention(scope)):
        return None
    count = len({source_key(each.name) for each in rows if each.name and each.sets_due})
    url = reverse("material:due", query={"station": scope.key} if scope.is_asked else None)
    panel = Panel("sources-due", _("Sources due for tests"), url, rows, "material/home_row.html", Urgency.TODAY)
    return Tile("sources_due", panel.title, count, url, panel=panel)
