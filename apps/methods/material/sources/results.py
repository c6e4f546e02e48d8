"""The samples of one source of material, with what their approved tests found."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from apps.core.cells import nest
from apps.methods.grading.calculation.curve import Curve
from apps.samples.models import Project, Sample
from apps.samples.sources import of_source, source_key
from apps.sheets.models import Sheet, Status
from apps.sheets.services.cells import is_outdated

MAX_SAMPLES = 60

_KINDS = ("grading", "compaction", "cbr", "material")


@dataclass
class SourceSample:
    """One sample of a source, with its approved tests."""

    sample: Sample
    sheets: dict[str, Sheet] = field(default_factory=dict)  # the latest of each kind

    @property
    def curve(self) -> Curve:
        if not (test := self.sheets.get("grading")):
            return self.sample.grading
        points = nest(test.outcome["reported"])["curve"]
        return [(Decimal(each["size_mm"]), Decimal(each["passing_pct"])) for each in points]

    @property
    def is_typed(self) -> bool:
        """Whether any value that the charts plot was typed, and comes from no test."""
        plotted = self.sample.properties.keys() & {"liquid_limit_pct", "plastic_limit_pct", "passing_0_075_mm_pct"}
        return bool(plotted - self.sample.origins.keys())

    @property
    def is_outdated(self) -> bool:
        return "material" in self.sheets and is_outdated(self.sheets["material"])

    @property
    def reported(self) -> dict[str, str]:
        """The main results of the sample's tests, by name. No two kinds share a name."""
        return {
            path: sheet.outcome["reported"][path]
            for sheet in self.sheets.values()
            for path in sheet.kind.headline
            if path in sheet.outcome["reported"]
        }


def from_source(name: str) -> QuerySet[Sample]:
    """Return a source's samples, from any project. Spelling does not count in `name`."""
    return of_source(Sample.objects.filter(cancelled_because=""), "source", name) if name else Sample.objects.none()


def samples_of(name: str) -> list[SourceSample]:
    """Return a source's latest samples that have results to compare."""
    tested = Sheet.objects.filter(sample=OuterRef("pk"), kind_slug__in=_KINDS, status=Status.APPROVED)
    with_results = Exists(tested) | Q(liquid_limit_pct__isnull=False) | Q(passing_0_075_mm_pct__isnull=False)
    latest = from_source(name).filter(with_results).select_related("project")[:MAX_SAMPLES]
    found = {each.pk: SourceSample(each) for each in latest}
    tests = Sheet.objects.filter(sample__in=found, kind_slug__in=_KINDS, status=Status.APPROVED).for_lists()
    tests = tests.defer(None).select_related("sample__work_item__specification")
    for sheet in sorted(tests, key=Sheet.recency):
        found[sheet.sample_id or 0].sheets[sheet.kind_slug] = sheet
    return list(found.values())


def names_in(project: Project) -> list[tuple[str, int]]:
    """Return the names of a project's sources, each with its number of samples. A layer is no sample."""
    counts: dict[str, tuple[str, int]] = {}
    rows = project.samples.filter(cancelled_because="").exclude(source="").order_by("source")
    for name, count in rows.values_list("source").annotate(count=Count("pk", filter=Q(is_layers_own=False))):
        spelling, before = counts.get(source_key(name), (name, 0))
        counts[source_key(name)] = spelling, before + count
    return list(counts.values())
