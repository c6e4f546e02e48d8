"""A project's approved and imported results, gathered for its page."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from apps.compaction.calculation import trends
from apps.compaction.calculation.trends import Failure, Peak, Spot
from apps.compaction.models import FieldPoint
from apps.core.text import fold
from apps.samples.models import Project
from apps.sheets.models import STANDING, Sheet
from apps.sheets.snapshot import road_position


@dataclass(frozen=True)
class Stretch:
    work_item: str
    spots: list[Spot]

    @cached_property
    def failures(self) -> list[Failure]:
        return sorted(
            trends.failures_among(self.spots), key=lambda each: (each.is_made_good, each.spot.chainage_m or 0)
        )

    @property
    def outstanding(self) -> int:
        return sum(not each.is_made_good for each in self.failures)


@dataclass(frozen=True)
class Source:
    name: str
    method: str
    peaks: list[Peak]

    @cached_property
    def outliers(self) -> list[Peak]:
        return trends.outliers_among(self.peaks)


def _sheets(project: Project, kind: str) -> QuerySet[Any]:
    """With the work item and the source as approved. An imported result has no snapshot."""
    sheets = Sheet.objects.of_project(project).filter(kind=kind, status__in=STANDING).order_by("tested_on", "pk")
    return sheets.annotate(
        work_item=Coalesce(KT("snapshot__work_item"), "sample__work_item__name", output_field=TextField()),
        material_source=Coalesce(KT("snapshot__sample__source"), "sample__source", output_field=TextField()),
    )


def stretches_of(project: Project) -> list[Stretch]:
    sheets = _sheets(project, "field-density")
    names = ("pk", "sample__number", "tested_on", "sample__chainage_m", "snapshot__sample", "work_item")
    rows = sheets.values_list(*names, "outcome__reported", "sample__layer__number")
    of_sheet, first = {row[0]: row[1:] for row in rows}, _first_revisions(project)
    points = FieldPoint.objects.filter(parent__in=sheets.values("pk")).order_by("parent", "position")
    by_item: dict[str, list[Spot]] = {}
    for sheet_id, position, chainage, typed_layer, offset, required in points.values_list(
        "parent", "position", "chainage", "layer", "offset", "parent__required_k_pct"
    ):
        sample, tested_on, sample_chainage, approved, work_item, reported, layer = of_sheet[sheet_id]
        if (verdict := reported.get(f"points.{position}.verdict")) in (None, "left-out"):
            continue
        if chainage is None:
            chainage = road_position(approved)[0] if approved else sample_chainage
        spot = Spot(
            *(sheet_id, sample, tested_on, chainage, str(layer or typed_layer), offset),
            *(Decimal(reported[f"points.{position}.k_pct"]), required, verdict == "pass"),
            number=position + 1,
            retested_by=int(reported.get(f"points.{position}.retested_by", 0)) or None,
            first_revision=first.get(sheet_id, 0),
        )
        by_item.setdefault(work_item or "", []).append(spot)
    return [Stretch(name, spots) for name, spots in by_item.items()]


def _first_revisions(project: Project) -> dict[int, int]:
    """For each amendment, the sheet that its line of revisions began with."""
    first: dict[int, int] = {}
    amendments = Sheet.objects.of_project(project).filter(amends__isnull=False).order_by("pk")
    pairs: Any = amendments.values_list("pk", "amends")
    for pk, amends in pairs:
        first[pk] = first.get(amends, amends)
    return first


def sources_of(project: Project) -> list[Source]:
    """The peaks are those before any correction for oversize, which changes from one sample to the next."""
    found: dict[tuple[str, str], Source] = {}
    names = ("pk", "sample__number", "tested_on", "material_source", "compactiontest__method", "outcome__reported")
    for sheet_id, sample, tested_on, name, method, reported in _sheets(project, "compaction").values_list(*names):
        peak = [reported.get(path) for path in ("optimum_moisture_pct", "max_dry_density_g_cm3")]
        if name and all(peak):
            source = found.setdefault((fold(name), method), Source(name, method, []))
            source.peaks.append(Peak(sheet_id, sample, tested_on, *map(Decimal, peak)))
    return sorted(found.values(), key=lambda each: -len(each.peaks))
