"""A source's results over time, gathered into series whose points can be compared."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from apps.core import registry
from apps.core.fields import Choice, Result
from apps.core.i18n import localize_number
from apps.core.kinds import Kind
from apps.core.numbers import mean, plain, rounded, significant, standard_deviation
from apps.methods.material.sources.limits import Limit, limits_on
from apps.methods.material.sources.results import from_source
from apps.samples.models import WorkItem
from apps.sheets.models import COMPLETED, Sheet, Status

MAX_TESTS = 500  # of one kind

_NUMBER = re.compile(r"-?\d+(\.\d+)?")

# By kind, the cells that must agree before two results are compared. Any choice of an own method is one.
_CONDITIONS = {
    "moisture": ["kind"],
    "compaction": ["method"],
    "bulk-gravity": ["sieve_mm"],
    "field-density": ["required_k_pct"],
    "permeability": ["placing"],
    "suction": ["fit_range"],
    "resilient-modulus": ["layer", "specimen", "target_pct", "design.confining_kpa", "design.max_stress_kpa"],
    "atterberg": ["method"],
    "cbr": ["soaking", "compaction_method", "required_k_pct"],
}
# The cells among those that bear on one result alone.
_ONLY_FOR = {
    ("cbr", "required_k_pct"): "cbr_at_required_pct",
    ("resilient-modulus", "design.confining_kpa"): "design_modulus_mpa",
    ("resilient-modulus", "design.max_stress_kpa"): "design_modulus_mpa",
}


class Point(NamedTuple):
    sheet: int
    sample: str
    tested_on: date
    reported: str  # a number, or the word that stands for one, such as NP
    value: Decimal | None
    is_imported: bool
    is_in_doubt: bool


@dataclass
class Trend:
    """One result of one kind of test, under one set of conditions."""

    kind: Kind
    path: str
    conditions: Mapping[str, str]
    points: list[Point] = field(default_factory=list)  # oldest first
    limits: list[Limit] = field(default_factory=list)
    is_cut_short: bool = False  # the source has earlier tests of this kind than the latest `MAX_TESTS`

    @property
    def result(self) -> Result:
        return self.kind.schema.results[self.path]

    @property
    def name(self) -> str:
        return f"{self.kind.slug}.{self.path}"

    @property
    def key(self) -> str:
        return ":".join([self.name, self.result.unit, *self.conditions.values()])

    @property
    def title(self) -> str:
        """The result's label and unit, and then its conditions."""
        parts = [f"{self.result.label} ({self.result.unit})".removesuffix(" ()")]
        for path, text in self.conditions.items():
            cell = self.kind.schema.inputs[path]
            if text:
                parts.append(
                    cell.wording(text) if cell.options else f"{cell.label} {localize_number(text)} {cell.unit}"
                )
        return " · ".join(map(str.strip, parts))

    @property
    def is_logarithmic(self) -> bool:
        return self.path.startswith("k20_") and self.kind.slug == "permeability"

    @cached_property
    def values(self) -> list[Decimal]:
        """The results that count: numbers, as printed, from sheets that are not in doubt."""
        return [each.value for each in self.points if each.value is not None and not each.is_in_doubt]

    @property
    def mean(self) -> Decimal | None:
        return self._rounded(mean(self.values)) if self.values else None

    @property
    def standard_deviation(self) -> Decimal | None:
        return self._rounded(standard_deviation(self.values)) if len(self.values) > 1 else None

    def _rounded(self, value: Decimal) -> Decimal:
        """Round a statistic to one more decimal than the results have, or to their significant figures."""
        if self.result.figures:
            return significant(value, self.result.figures)
        return rounded(value, 1 - min(int(each.as_tuple().exponent) for each in self.values))


def trends_of(name: str) -> list[Trend]:
    """Return every series that a source's approved and imported tests give, with each test's main results first."""
    samples = from_source(name)
    tests = Sheet.objects.filter(sample__in=samples, status__in=COMPLETED)
    slugs = set(tests.order_by().values_list("kind_slug", flat=True).distinct())
    doubted = set(tests.on_withdrawn_basis().values_list("pk", flat=True))
    items = WorkItem.objects.filter(pk__in=samples.values("work_item"), specification__isnull=False)
    uses = [(each.specification, each.required_k_pct) for each in items.select_related("specification")]
    trends = [each for kind in registry.kinds() if kind.slug in slugs for each in _of_kind(kind, tests, doubted)]
    for trend in trends:
        latest = registry.get(trend.kind.slug).schema.results.get(trend.path)
        if latest and latest.unit == trend.result.unit:  # a limit is in the unit of a method's latest version
            trend.limits = limits_on(trend.kind.slug, trend.path, trend.conditions, uses)
    return trends


def _of_kind(latest: Kind, tests: QuerySet[Sheet], doubted: set[int]) -> list[Trend]:
    relation = latest.storage.data_model._meta.model_name
    cells = ["cells"] if latest.storage.is_one_column else _CONDITIONS.get(latest.slug, [])
    dated = tests.filter(kind_slug=latest.slug).annotate(day=Coalesce("tested_on", "sample__received_on"))
    rows: list[Any] = list(
        dated.order_by("-day", "-pk").values_list(
            *("pk", "sample__number", "day", "status", "kind_key", "outcome__reported"),
            *(f"{relation}__{path.replace('.', '_')}" for path in cells),
        )[: MAX_TESTS + 1]
    )
    found: dict[object, Trend] = {}
    for pk, sample, day, status, kind_key, reported, *stored in rows[:MAX_TESTS]:
        kind = registry.get(latest.slug, kind_key)
        given = (
            _choices(kind, stored[0])
            if kind.storage.is_one_column
            else dict(zip(cells, map(_spelt, stored), strict=True))
        )
        for path, text, value in _numbers(kind, reported):
            conditions = {cell: each for cell, each in given.items() if _ONLY_FOR.get((kind.slug, cell), path) == path}
            trend = Trend(kind, path, conditions, is_cut_short=len(rows) > MAX_TESTS)
            point = Point(pk, sample, day, text, value, status == Status.IMPORTED, pk in doubted)
            found.setdefault(trend.key, trend).points.insert(0, point)
    ranks = {path: rank for rank, path in enumerate(dict.fromkeys([*latest.headline, *latest.schema.results]))}
    return sorted(found.values(), key=lambda each: (ranks.get(each.path, len(ranks)), each.key))


def _spelt(value: Decimal | str | None) -> str:
    """Return a condition as text, in which 95 and 95.0 are the same."""
    return plain(value.normalize()) if isinstance(value, Decimal) else value or ""


def _choices(kind: Kind, cells: Mapping[str, str]) -> dict[str, str]:
    choices = (path for path, each in kind.schema.inputs.items() if isinstance(each, Choice) and "*" not in path)
    return {path: cells.get(path, "") for path in choices}


def _numbers(kind: Kind, reported: Mapping[str, str]) -> Iterator[tuple[str, str, Decimal | None]]:
    """Yield the path, text and value of each quantity that stands for the whole test. NP has no value."""
    for path, result in kind.schema.results.items():
        if (text := reported.get(path)) and not (result.is_text or result.options):
            if text == result.or_else:
                yield path, text, None
            elif _NUMBER.fullmatch(text):
                yield path, text, Decimal(text)
