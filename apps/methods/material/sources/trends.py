"""A source's results over time, gathered into series whose points can be compared."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from apps.core import registry
from apps.core.comparing import spelt
from apps.core.conditions import split_conditions
from apps.core.fields import Result
from apps.core.i18n import localize_number
from apps.core.kinds import Kind
from apps.core.numbers import mean, rounded, significant, standard_deviation
from apps.methods.material.calculation.judging import FAIL, within
from apps.methods.material.other_results import conditions_in
from apps.methods.material.sources.limits import Limit, limits_on
from apps.methods.material.sources.results import registered, tests_of
from apps.samples.models import WorkItem
from apps.sheets.models import Sheet, Status

MAX_TESTS = 500  # of one kind


class Point(NamedTuple):
    sheet: int
    sample: str
    tested_on: date
    reported: str  # a number, or the word that stands for one, such as NP
    value: Decimal | None
    is_imported: bool
    is_in_doubt: bool
    caution: str = ""  # why, if its own test says so


@dataclass
class Trend:
    """One result of one kind of test, under one set of conditions."""

    kind: Kind
    path: str
    result: Result
    conditions: Mapping[str, str]
    points: list[Point] = field(default_factory=list)  # oldest first
    limits: list[Limit] = field(default_factory=list)
    is_cut_short: bool = False  # the source has earlier tests of this kind than the latest `MAX_TESTS`

    @property
    def name(self) -> str:
        return f"{self.kind.slug}.{self.path}"

    @property
    def key(self) -> str:
        return ":".join([self.name, self.result.unit, *self.conditions.values()])

    @property
    def title(self) -> str:
        """The result's label, its unit or else its symbol, and then its conditions."""
        symbol = "" if self.result.unit else f" {self.result.symbol.replace('_', '')}".rstrip()
        parts = [f"{self.result.label_and_unit}{symbol}{conditions_in(self.name)}"]
        for path, text in self.conditions.items():
            cell = self.kind.schema.inputs[path]
            if text:
                parts.append(
                    cell.wording(text) if cell.options else f"{cell.label} {localize_number(text)} {cell.unit}"
                )
        return " · ".join(map(str.strip, parts))

    @property
    def is_main(self) -> bool:
        """Whether it is a headline result of its test, or a limited one."""
        return bool(self.limits) or self.path in self.kind.headline

    @cached_property
    def failing(self) -> set[Point]:
        """The results that count, and break any of the limits."""
        counted = (each for each in self.points if not each.is_in_doubt)
        return {each for each in counted for _of, *ends in self.limits if within(each.value, *ends) == FAIL}

    @property
    def is_logarithmic(self) -> bool:
        return self.path.startswith("k20_") and self.kind.slug == "permeability"

    @cached_property
    def values(self) -> list[Decimal]:
        """The results that count: numbers, as printed, from sheets that are not in doubt."""
        return [each.value for each in self.points if each.value is not None and not each.is_in_doubt]

    @property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys(each.caution for each in self.points if each.caution))

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def mean(self) -> Decimal | None:
        return self._rounded(mean(self.values)) if self.values else None

    @property
    def standard_deviation(self) -> Decimal | None:
        return self._rounded(standard_deviation(self.values)) if self.count > 1 else None

    def _rounded(self, value: Decimal) -> Decimal:
        """Round a statistic to one more decimal than the results have, or to their significant figures."""
        if self.result.figures:
            return significant(value, self.result.figures)
        return rounded(value, 1 - min(int(each.as_tuple().exponent) for each in self.values))


def trends_of(name: str) -> list[Trend]:
    """Return every series that a source's approved and imported tests give, with each test's main results first."""
    tests = tests_of(name)
    slugs = set(tests.order_by().values_list("kind_slug", flat=True).distinct())
    doubted = set(tests.on_withdrawn_basis().values_list("pk", flat=True))
    used = Q(pk__in=tests.values("sample__work_item")) | Q(pk__in=registered(name).values("work_item"))
    items = WorkItem.objects.filter(used).select_related("specification")
    uses = [(each.specification, each.required_k_pct) for each in items if each.specification]
    limited = {row["result"] for specification, _k in uses for row in specification.other_requirements}
    trends = []
    for kind in (each for each in registry.kinds() if each.slug in slugs):
        for trend in _of_kind(kind, tests, doubted, limited):
            if trend.result.unit == kind.schema.results.get(trend.path, trend.result).unit:  # as limits are stated
                trend.limits = limits_on(kind.slug, trend.path, trend.conditions, uses)
            trends.append(trend)
    return trends


def _of_kind(latest: Kind, tests: QuerySet[Sheet], doubted: set[int], limited: set[str]) -> list[Trend]:
    """Return one kind's series. `limited` may name results that no sheet prints, such as Mr at some stresses."""
    read_off = [name.partition(".")[2] for name in limited if latest.limits and name.startswith(f"{latest.slug}.")]
    table, is_json = latest.storage.data_model._meta.model_name, latest.storage.is_one_column
    columns = {path: f"{table}__{path.replace('.', '_')}" for path in latest.comparing.conditions if not is_json}
    dated = tests.filter(kind_slug=latest.slug).annotate(day=Coalesce("tested_on", "sample__received_on"))
    names = ["pk", "sample__number", "day", "status", "kind_key", "outcome__reported", *columns.values()]
    names += (
        [f"{table}__cells"] * is_json
        + ["snapshot"] * bool(read_off)
        + ["outcome__findings"] * bool(latest.reporting.cautions)
    )
    rows: list[Any] = list(dated.order_by("-day", "-pk").values(*names)[: MAX_TESTS + 1])
    found: dict[str, Trend] = {}
    for row in reversed(rows[:MAX_TESTS]):
        kind = registry.get(latest.slug, row["kind_key"])
        stored = row[f"{table}__cells"] if is_json else {path: row[column] for path, column in columns.items()}
        cells = {path: spelt(stored.get(path)) for path in kind.comparing.conditions}
        cautions = kind.reporting.cautions_among(row.get("outcome__findings") or ())
        for path, result, text in _results(kind, row["outcome__reported"], row.get("snapshot"), read_off):
            value = number if isinstance(number := result.tabled(text), Decimal) else None
            if value is None and text != result.or_else:
                continue
            conditions = kind.comparing.bearing_on(path, cells)
            trend = Trend(kind, path, result, conditions, is_cut_short=len(rows) > MAX_TESTS)
            caution = "; ".join(str(each.label) for each in cautions if split_conditions(path)[0] in each.results)
            is_imported, is_in_doubt = row["status"] == Status.IMPORTED, row["pk"] in doubted or bool(caution)
            point = Point(row["pk"], row["sample__number"], row["day"], text, value, is_imported, is_in_doubt, caution)
            found.setdefault(trend.key, trend).points.append(point)
    ranks = {path: rank for rank, path in enumerate(dict.fromkeys([*latest.headline, *latest.schema.results]))}
    return sorted(found.values(), key=lambda each: (ranks.get(each.path, -1), each.key))


def _results(
    kind: Kind, reported: Mapping[str, str], snapshot: Mapping[str, Any] | None, read_off: list[str]
) -> Iterator[tuple[str, Result, str]]:
    """Yield the path, field and text of each result that stands for the whole test."""
    yield from ((path, each, reported[path]) for path, each in kind.schema.results.items() if path in reported)
    for path in read_off:
        name, read_at = split_conditions(path)
        limited = kind.limitable.get(name) if path not in reported else None
        if snapshot and limited and (text := limited.printed(snapshot, read_at, kind.standards.main.ties)):
            yield path, limited.field, text
