"""The volume placed from each source, against the sets of tests that a specification asks for.

A set is a sample whose material summary is approved, passes, and is not in doubt.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import ceil
from typing import Any

from django.db.models import Count, DecimalField, F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from apps.accounts.scope import EVERYWHERE, Scope
from apps.core.numbers import rounded
from apps.methods.material.calculation.judging import FAIL, PASS
from apps.methods.material.sources.limits import CITED
from apps.overview.day import Tile
from apps.samples.models import Layer
from apps.samples.sources import of_source, source_key
from apps.samples.specifications import Specification
from apps.sheets.models import OPEN, Sheet, Status

_HAS_LENGTH = Q(to_m__gt=F("from_m"))
_MEASURED = _HAS_LENGTH & Q(width_m__isnull=False, thickness_cm__isnull=False)


@dataclass
class Tally:
    """What one source has given, and had tested, under one specification. A blank name stands for no source."""

    name: str
    specification: Specification
    layers: int = 0
    measured_m3: Decimal = Decimal(0)
    unmeasured_layers: int = 0  # their volume is unknown, and is not in `volume_m3`
    lacks_sizes: bool = False  # some of those have a length, so a width and a thickness would tell
    is_in_use: bool = False  # by an open project
    verdicts: dict[int, str | None] = field(default_factory=dict)  # by sample; None while its set is in progress

    @property
    def volume_m3(self) -> Decimal:
        return rounded(self.measured_m3, 1)

    @property
    def sets_wanted(self) -> int:
        """One for each volume begun. The first is wanted before any fill."""
        return max(1, ceil(self.volume_m3 / (self.specification.one_set_per_m3 or 1)))

    @property
    def sets_passed(self) -> int:
        return list(self.verdicts.values()).count(PASS)

    @property
    def sets_failed(self) -> int:
        return list(self.verdicts.values()).count(FAIL)

    @property
    def sets_in_progress(self) -> int:
        return list(self.verdicts.values()).count(None)

    @property
    def sets_due(self) -> int:
        return max(0, self.sets_wanted - self.sets_passed)

    @property
    def covered_m3(self) -> Decimal:
        return self.sets_passed * (self.specification.one_set_per_m3 or Decimal(0))

    @property
    def state(self) -> str:
        return "due" if self.sets_due else "unknown" if self.unmeasured_layers else "covered"

    @property
    def needs_attention(self) -> bool:
        """Whether an open project has fill from it that is untested, or that may be until its layers are measured."""
        return self.is_in_use and bool(self.sets_due or self.lacks_sizes)


def tallies(name: str | None = None, scope: Scope = EVERYWHERE) -> list[Tally]:
    """Return the tallies of one source or of all, in three queries, or in one where no frequency is set.

    They count every project and station. `scope` says only whose layers make a source be in use.
    """
    specifications = Specification.objects.in_bulk()
    counted = [pk for pk, each in specifications.items() if each.one_set_per_m3]
    found: dict[tuple[str, int], Tally] = {}
    if not counted:
        return []

    def tally(source: str, specification: int) -> Tally:
        return found.setdefault((source_key(source), specification), Tally(source, specifications[specification]))

    for row in _placed(counted, scope):
        each = tally(row["material_source"], row["work_item__specification"])
        each.layers += row["layers"]
        each.measured_m3 += (row["m2_cm"] or Decimal(0)) / 100
        each.unmeasured_layers += row["layers"] - row["measured"]
        each.lacks_sizes |= row["with_length"] > row["measured"]
        each.is_in_use |= row["in_use"] > 0
    for (source, specification, sample), verdict in _verdicts(specifications).items():
        if specification in counted:
            tally(source, specification).verdicts[sample] = verdict
    return [each for (key, _pk), each in sorted(found.items()) if name is None or key == source_key(name)]


def _placed(specifications: list[int], scope: Scope) -> Any:
    """Return the layers' totals by source and specification. A layer on one side has the width of that side alone."""
    size = (F("to_m") - F("from_m")) * F("width_m") * F("thickness_cm")
    layers = Layer.objects.laid().filter(work_item__specification__in=specifications).order_by("material_source")
    return layers.values("material_source", "work_item__specification").annotate(
        layers=Count("pk"),
        with_length=Count("pk", filter=_HAS_LENGTH),
        measured=Count("pk", filter=_MEASURED),
        in_use=Count("pk", filter=Q(scope.q(), work_item__project__is_open=True)),
        m2_cm=Sum(size, filter=_MEASURED, output_field=DecimalField()),
    )


def _verdicts(specifications: Mapping[int, Specification]) -> dict[tuple[str, int, int], str | None]:
    """Return each sample's verdict by source, specification and sample, or None while its tests are in progress.

    The latest approved summary counts. It counts for the specification that it cites, if the work item now has another.
    """
    cited = {each.citation: pk for pk, each in specifications.items()}
    limited = (row["result"].partition(".")[0] for each in specifications.values() for row in each.requirements)
    in_hand = Q(status__in=OPEN, kind_slug__in={"material", *(each.kind for each in CITED), *limited}, amends=None)
    sheets = Sheet.objects.filter(in_hand | Q(kind_slug="material", status=Status.APPROVED)).exclude(sample__source="")
    sheets = sheets.annotate(is_sound=~Q(pk__in=Sheet.objects.on_withdrawn_basis().values("pk")))
    rows: Any = sheets.order_by("tested_on", "pk").values_list(
        *("sample__source", "sample__work_item__specification", "sample", "status", "is_sound"),
        *("materialsummary__specification", "materialresult__verdict"),
    )
    verdicts: dict[tuple[str, int, int], str | None] = {}
    for source, specification, sample, status, is_sound, citation, verdict in rows:
        if status == Status.APPROVED:
            is_settled = is_sound and verdict in (PASS, FAIL)
            verdicts[source, cited.get(citation, specification), sample] = verdict if is_settled else None
        else:
            verdicts.setdefault((source, specification, sample), None)
    return verdicts


def layers_to_mend(name: str, among: list[Tally]) -> QuerySet[Layer]:
    """Return a source's layers whose volume is unknown or, for a blank name, those that name no source."""
    layers = Layer.objects.laid().filter(work_item__specification__in=[each.specification for each in among])
    layers = layers.exclude(_MEASURED) if name else layers
    return of_source(layers, "material_source", name).select_related("work_item")


def due_tile(scope: Scope) -> Tile | None:
    """Return the home page's count of the sources that are due, or nothing while none needs attention."""
    if not (rows := [each for each in tallies(scope=scope) if each.needs_attention]):
        return None
    count = len({source_key(each.name) for each in rows if each.name and each.sets_due})
    return Tile("sources_due", _("Sources due for tests"), count, "#sources-due", is_pressing=True, rows=rows)
