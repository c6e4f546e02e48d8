"""A project's approved and imported compaction results, by source of material."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from apps.methods.compaction.calculation.outliers import Peak, outliers_among
from apps.samples.models import Project
from apps.samples.sources import source_key
from apps.sheets.models import COMPLETED, Sheet


@dataclass(frozen=True)
class Source:
    name: str
    method: str
    peaks: list[Peak]

    @cached_property
    def outliers(self) -> list[Peak]:
        return outliers_among(self.peaks)


def sources_of(project: Project) -> list[Source]:
    """Return the project's Proctor peaks by source and method, uncorrected since oversize varies by sample."""
    found: dict[tuple[str, str], Source] = {}
    names = ("pk", "sample__number", "tested_on", "material_source", "compactiontest__method", "outcome__reported")
    sheets = (
        Sheet.objects.of_project(project)
        .filter(kind_slug="compaction", status__in=COMPLETED)
        .order_by("tested_on", "pk")
    )
    as_approved = Coalesce(KT("snapshot__sample__source"), "sample__source", output_field=TextField())
    rows: Any = sheets.annotate(material_source=as_approved).values_list(*names)
    for sheet_id, sample, tested_on, name, method, reported in rows:
        peak = [reported.get(path) for path in ("optimum_moisture_pct", "max_dry_density_g_cm3")]
        if name and all(peak):
            source = found.setdefault((source_key(name), method), Source(name, method, []))
            source.peaks.append(Peak(sheet_id, sample, tested_on, *map(Decimal, peak)))
    return sorted(found.values(), key=lambda each: -len(each.peaks))
