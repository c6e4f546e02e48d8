"""Which approved tests are repeats of each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core import registry
from apps.core.comparing import spelt
from apps.core.fields import Number
from apps.core.kinds import Kind
from apps.quality.precision.pairs import Pair, Side, Technician
from apps.quality.repeats.models import BlindSubmission
from apps.sheets.models import Sheet, Status
from apps.sheets.storage import Store


@dataclass(frozen=True)
class _Test:
    sheet: int
    first_revision: int
    repeat_of: int | None
    sample: str
    day: date
    technician: Technician
    cells: Mapping[str, str]
    results: Mapping[str, Any]
    conditions: Mapping[str, str]

    def side(self, value: float) -> Side:
        return Side(self.sheet, self.first_revision, self.technician, value)


def compared_results(kind: Kind) -> list[str]:
    """Return the names of the results that repeats of a kind measure."""
    if kind.calibrates or kind.compiled or kind.is_internal or kind.calculator.is_summary:
        return []
    if kind.comparing.by_point:
        return [kind.comparing.by_point]
    fields = ((name, kind.schema.results[name]) for name in kind.headline if name not in kind.comparing.unmeasured)
    return [name for name, each in fields if not (each.options or each.is_text)]


def conditions_of(kind: Kind, cells: Mapping[str, str]) -> dict[str, str]:
    """Return what two tests must share to be by one method: the kind's conditions, and the standard followed."""
    inputs = kind.schema.inputs
    found = {"standard": cells.get("standard") or next(iter(inputs["standard"].options))} if kind.default_cell else {}
    for path in kind.comparing.conditions:
        text = cells.get(path, "")
        found[path] = spelt(Decimal(text)) if text and isinstance(inputs[path], Number) else text
    return found


def repeated(sheets: QuerySet[Sheet]) -> QuerySet[Sheet, Any]:
    """Return a row for each sample and kind with more than one approved test. One index holds all that this reads."""
    approved = sheets.filter(status=Status.APPROVED, approved_at__isnull=False).order_by()
    return approved.values("kind_slug", "sample").annotate(tests=Count("*")).filter(tests__gt=1)


def pairs_of(kind: Kind, pending: Sequence[Sheet] = ()) -> dict[str, list[Pair]]:
    """Return each result's pairs, oldest first. Of an own method, only versions that calculate as `kind` does count."""
    found: dict[str, list[Pair]] = {name: [] for name in compared_results(kind)}
    for tests in _tests_by_sample(kind, pending) if found else ():
        for name, pairs in found.items():
            pairs += _of_sample(kind, name, tests)
    return {name: sorted(pairs, key=lambda each: (each.day, each.second.test)) for name, pairs in found.items()}


def _tests_by_sample(kind: Kind, pending: Sequence[Sheet]) -> Iterable[list[_Test]]:
    # By ids alone, or SQLite would set out from the index on status, and read every approved sheet.
    samples = {row["sample"] for row in repeated(Sheet.objects.filter(kind_slug=kind.slug))}
    samples |= {each.sample_id for each in pending}
    if kind.in_place and samples:
        samples &= set(Sheet.objects.filter(repeat_of__gt=0).order_by().values_list("sample", flat=True))
    revisions = Sheet.objects.filter(sample__in=samples, kind_slug=kind.slug, sample__cancelled_because="")
    revisions = revisions.filter(Q(snapshot__isnull=False) | Q(pk__in=[each.pk for each in pending])).order_by()
    names = ["pk", "amends", "repeat_of", "status", "kind_key", "sample", "sample__number", "submitted_by"]
    names += ["tested_on", "approved_at", "snapshot__cells", "outcome__results", "outcome__findings"]
    rows: dict[int, Any] = {row["pk"]: row for row in revisions.values(*names)}
    if not rows:
        return []
    for sheet in (each for each in pending if each.pk in rows):
        rows[sheet.pk]["status"] = Status.APPROVED
        if not sheet.approved_at:
            rows[sheet.pk] |= {"approved_at": timezone.now(), "snapshot__cells": Store(sheet).read()}
        if sheet.amends_id in rows:
            rows[sheet.amends_id]["status"] = Status.SUPERSEDED
    typists: dict[int, list[int]] = {}
    for pk, user in Sheet.contributors.through.objects.filter(sheet__in=rows).values_list("sheet", "user"):
        typists.setdefault(pk, []).append(user)
    people = {each.pk: Technician(each.pk, str(each)) for each in User.objects.all()}
    blind = BlindSubmission.objects.filter(repeat__in=rows)
    as_submitted = {
        pk: rest for pk, *rest in blind.values_list("repeat", "cells", "outcome__results", "outcome__findings")
    }
    found: dict[int, list[_Test]] = {}
    for row in (each for each in rows.values() if each["status"] == Status.APPROVED):
        own, cells, first = registry.get(kind.slug, row["kind_key"]), row["snapshot__cells"], row
        if own.comparing.calculation != kind.comparing.calculation or cells.get(own.reporting.subcontractor):
            continue
        while first["amends"] in rows:
            first = rows[first["amends"]]
        as_approved = cells, row["outcome__results"], row["outcome__findings"]
        cells, results, findings = as_submitted.get(first["pk"], as_approved)
        typed_by = typists.get(first["pk"], [])
        unfit = {name for each in own.reporting.cautions_among(findings) for name in each.results}
        test = _Test(
            sheet=row["pk"],
            first_revision=first["pk"],
            repeat_of=row["repeat_of"],
            sample=row["sample__number"],
            day=row["tested_on"] or timezone.localdate(first["approved_at"]),
            technician=people[typed_by[0] if len(typed_by) == 1 else first["submitted_by"]],
            cells=cells,
            results={name: value for name, value in results.items() if name not in unfit},
            conditions=conditions_of(own, cells),
        )
        found.setdefault(row["sample"], []).append(test)
    return [sorted(tests, key=lambda each: each.first_revision) for tests in found.values()]


def _couples(tests: Sequence[_Test], *, only_planned: bool) -> Iterator[tuple[_Test, _Test]]:
    """Yield tests two by two: each planned repeat with its original, and then the rest in order. None is used twice."""
    free = {each.first_revision: each for each in tests}
    for each in tests:
        if each.repeat_of in free and each.first_revision in free:
            yield free.pop(each.repeat_of), free.pop(each.first_revision)
    rest = [] if only_planned else list(free.values())
    yield from zip(rest[::2], rest[1::2], strict=False)


def _comparisons(tests: Sequence[_Test], *, only_planned: bool) -> Iterator[tuple[_Test, _Test, bool]]:
    """Yield the independent couples, and every other repeat with its original, or else with the sample's first test."""
    couples = list(_couples(tests, only_planned=only_planned))
    yield from ((one, other, True) for one, other in couples)
    by_id = {each.first_revision: each for each in tests}
    for each in tests[1:]:
        first = by_id.get(each.repeat_of or 0, None if only_planned else tests[0])
        if first and (first, each) not in couples:
            yield first, each, False


def _of_sample(kind: Kind, name: str, tests: Sequence[_Test]) -> Iterator[Pair]:
    alike: dict[tuple[tuple[str, str], ...], list[_Test]] = {}
    for test in tests:
        if kind.comparing.by_point or type(test.results.get(name)) in (int, float):
            alike.setdefault(tuple(sorted(kind.comparing.bearing_on(name, test.conditions).items())), []).append(test)
    for conditions, some in alike.items():
        # On the works, a second test that nobody planned is a retest after more rolling.
        for one, other, is_independent in _comparisons(some, only_planned=bool(kind.in_place)):
            for place, first, second, is_reversed in _values(kind, name, one, other):
                day = max(one.day, other.day)
                sides = one.side(first), other.side(second)
                yield Pair(name, one.sample, day, *sides, dict(conditions), place, is_reversed, is_independent)


def _values(kind: Kind, name: str, one: _Test, other: _Test) -> Iterator[tuple[str, float, float, bool]]:
    """Yield the two tests' results, or those at each place that they share. A failed point is rolled by another day."""
    if not kind.comparing.by_point:
        yield "", one.results[name], other.results[name], False
        return
    firsts, seconds = (kind.comparing.spots(each.cells, each.results) for each in (one, other))
    for place, first in firsts.items():
        if (second := seconds.get(place)) and (
            first.verdict in ("pass", "conditional-pass") or first.day == second.day
        ):
            yield first.name, first.value, second.value, first.reverses(second)
