"""The samples of one source of material, with what their approved tests found."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce
from django_stubs_ext import StrOrPromise

from apps.audit.models import Action, Entry
from apps.core.cells import nest
from apps.methods.grading.calculation.curve import Curve
from apps.methods.material.other_results import OtherLabels, other_result
from apps.samples.models import Project, Sample
from apps.samples.sources import of_source, source_key, usual_spelling
from apps.sheets.models import COMPLETED, Sheet, Status
from apps.sheets.models.queries import SheetQuerySet
from apps.sheets.services.cells import is_outdated

MAX_SAMPLES = 60
# A sheet's source as its report prints it, or until approval as its sample has it.
REPORTED_SOURCE = Coalesce(
    Cast(KT("snapshot__sample__source"), TextField()), "sample__source", output_field=TextField()
)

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
    def other_results(self) -> list[tuple[StrOrPromise, str]]:
        """The label and value of each result such as Mr or k that the sample's summary judged."""
        cells = (self.sheets["material"].snapshot or {})["cells"] if "material" in self.sheets else {}
        rows = (each for each in nest(cells).get("others", ()) if each and "found" in each)
        return [(OtherLabels()[row["result"]], other_result(row["result"]).display(row["found"])) for row in rows]

    @property
    def reported(self) -> dict[str, str]:
        """The main results of the sample's tests, by name. No two kinds share a name."""
        return {
            path: sheet.outcome["reported"][path]
            for sheet in self.sheets.values()
            for path in sheet.kind.headline
            if path in sheet.outcome["reported"]
        }


def registered(name: str) -> QuerySet[Sample]:
    """Return the samples that now name a source, from any project."""
    return of_source(Sample.objects.filter(cancelled_because=""), "source", name) if name else Sample.objects.none()


def tests_of(name: str) -> SheetQuerySet:
    """Return a source's approved and imported tests, from any project. Each stays with the source on its report.

    Snapshots are slow to read, so only those of samples whose source was ever retyped are read.
    """
    changes = Entry.objects.filter(subject_type=Sample._meta.label_lower, action=Action.CHANGED, field="source")
    tests = (
        Sheet.objects.without_repeats().filter(status__in=COMPLETED, sample__cancelled_because="")
        if name
        else Sheet.objects.none()
    )
    retyped = changes.values("subject_id")
    by_report = of_source(tests.filter(sample__in=retyped).annotate(source=REPORTED_SOURCE), "source", name)
    by_sample = tests.filter(sample__in=registered(name).exclude(pk__in=retyped))
    return Sheet.objects.filter(pk__in=by_sample.order_by().values("pk").union(by_report.order_by().values("pk")))


def samples_of(name: str) -> list[SourceSample]:
    """Return a source's latest samples that have results to compare."""
    tests = (every := tests_of(name)).filter(kind_slug__in=_KINDS, status=Status.APPROVED)
    has_values = Q(liquid_limit_pct__isnull=False) | Q(passing_0_075_mm_pct__isnull=False)
    untested = registered(name).exclude(
        Exists(Sheet.objects.without_repeats().filter(sample=OuterRef("pk"), status__in=COMPLETED))
    )
    is_its_own = Q(pk__in=every.values("sample")) | Q(pk__in=untested.values("pk"))
    wanted = Q(pk__in=tests.values("sample")) | (has_values & is_its_own)
    found = {
        each.pk: SourceSample(each) for each in Sample.objects.filter(wanted).select_related("project")[:MAX_SAMPLES]
    }
    tests = tests.filter(sample__in=found).for_lists().defer(None).select_related("sample__work_item__specification")
    for sheet in sorted(tests, key=Sheet.recency):
        found[sheet.sample_id or 0].sheets[sheet.kind_slug] = sheet
    return list(found.values())


def usual_name(name: str) -> str:
    """Return a source's name as most of its samples spell it."""
    return usual_spelling(dict(registered(name).order_by().values_list("source").annotate(Count("pk"))) or {name: 1})


def names_in(project: Project) -> list[tuple[str, int]]:
    """Return the names of a project's sources, each with its number of samples. A layer is no sample."""
    sources: dict[str, dict[str, int]] = {}
    rows = project.samples.filter(cancelled_because="").exclude(source="").order_by("source")
    for name, count in rows.values_list("source").annotate(count=Count("pk", filter=Q(is_layers_own=False))):
        sources.setdefault(source_key(name), {})[name] = count
    return [(usual_spelling(counts), sum(counts.values())) for counts in sources.values()]
