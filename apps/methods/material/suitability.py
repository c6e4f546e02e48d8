"""Judging a material's approved results against a work item that they may not have been made for."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby

from django.db.models.functions import Coalesce

from apps.core import evaluation, registry
from apps.core.cells import leaves, neighbour, nest
from apps.core.links import Source
from apps.methods.grading.calculation.curve import Band
from apps.methods.material.calculation import summary
from apps.methods.material.calculation.judging import FAIL, PASS, Judgement
from apps.methods.material.calculation.readings import Requirement
from apps.methods.material.schema import SCHEMA
from apps.methods.material.sources.results import tests_of
from apps.samples.models import Sample
from apps.samples.specifications import Specification
from apps.sheets.links.records import offered_by
from apps.sheets.models import Sheet, Status


def _number(row: Mapping[str, str], name: str) -> Decimal | None:
    return Decimal(row[name]) if name in row else None


def judge(sheet: Sheet, specification: Specification, required_k_pct: Decimal | None) -> list[Judgement]:
    """Return what an approved summary's own results make of each limit of `specification`, in its order."""
    return _judge(_Known(sheet, [], specification).cells, specification, required_k_pct)


class _Known:
    """What is known of a sample, as the cells of a summary under `specification`.

    Its approved summary, if it has one, gives the values that were typed and chooses among repeated tests.
    The latest of `tests` gives what that summary did not cite, or could not have.
    """

    def __init__(self, approved: Sheet | None, tests: list[Sheet], specification: Specification) -> None:
        self.summary, self.tests = approved, tests
        snapshot = (approved.snapshot if approved else None) or {"cells": {}}
        self.cited = {each["sheet"] for each in snapshot.get("sources", {}).values()}
        had = {each.get("result"): each for each in nest(snapshot["cells"]).get("others", ()) if each}
        rows = [had.get(each["result"], {"result": each["result"]}) for each in specification.other_requirements]
        self.cells = {path: text for path, text in snapshot["cells"].items() if not path.startswith("others.")}
        self.cells |= dict(leaves({"others": rows}))
        self.uncited: dict[str, Sheet] = {}  # by the subject of a limit
        for path, field in SCHEMA.sources(self.cells).items():
            if test := self._test_for(field):
                self._take(path, field, test)

    def _test_for(self, field: Source) -> Sheet | None:
        def rank(test: Sheet) -> tuple[object, ...]:
            then = self.summary.approved_at if self.summary else None
            is_since = bool(then and test.approved_at and test.approved_at > then)
            return test.pk in self.cited or is_since, test.recency()

        of_kind = (each for each in self.tests if each.kind_slug == field.kind)
        alike = (each for each in of_kind if field.where.items() <= (each.snapshot or {})["cells"].items())
        return max(alike, key=rank, default=None)

    def _take(self, path: str, field: Source, test: Sheet) -> None:
        offered = offered_by(test, field.takes.values())
        self.cells |= {neighbour(path, name): offered.get(there, "") for name, there in field.takes.items()}
        if test.pk not in self.cited:
            subjects = [self.cells[neighbour(path, field.result_in)]] if field.result_in else field.takes
            self.uncited |= dict.fromkeys(subjects, test)

    def shown_by(self, check: Judgement) -> Sheet:
        """Return the sheet whose report has a result. A group, a band or a product goes by the grading."""
        is_taken = check.subject in self.cells or "." in check.subject
        subject = check.subject if is_taken else "passing_0_075_mm_pct"
        return self.uncited.get(subject) or self.summary or self.tests[0]


def _judge(cells: Mapping[str, str], specification: Specification, required_k_pct: Decimal | None) -> list[Judgement]:
    readings = evaluation.validate(
        registry.get("material"), {path: text for path, text in cells.items() if text}
    ).readings
    at_k = {95: readings.cbr_at_95_pct, 98: readings.cbr_at_98_pct, 100: readings.cbr_at_100_pct}
    if required_k_pct in at_k and required_k_pct != readings.cbr_k_pct:
        readings = replace(readings, cbr_k_pct=required_k_pct, cbr_at_required_pct=at_k[int(required_k_pct or 0)])
    readings = replace(
        readings,
        required_k_pct=required_k_pct,
        groups=specification.groups,
        requirements=tuple(
            Requirement(row["result"], _number(row, "least"), _number(row, "most"))
            for row in specification.built_in_requirements
        ),
        others=tuple(
            replace(known, least=_number(row, "least"), most=_number(row, "most"))
            for known, row in zip(readings.others, specification.other_requirements, strict=True)
        ),
        envelope=tuple(
            Band(_number(row, "size_mm"), _number(row, "least_pct"), _number(row, "most_pct"))
            for row in specification.envelope
        ),
    )
    return summary.calculate(readings).results.checks


class Suitability:
    """Judges materials for one work item. It reads and judges each sample once, however often it is asked."""

    def __init__(self, specification: Specification, required_k_pct: Decimal | None) -> None:
        self._specification, self._required_k_pct = specification, required_k_pct
        kinds = {each.kind for each in SCHEMA.sources(_Known(None, [], specification).cells).values()}
        self._approved = Sheet.objects.without_repeats().filter(
            kind_slug__in={"material", *kinds}, status=Status.APPROVED
        )
        self._of_source, self._judged = cache(self._tested_samples), cache(self._judge_sample)

    def rejections(self, source: str, sample: Sample | None, day: date) -> dict[Sheet, list[Judgement]]:
        """Return the approved summaries and tests that reject a material used on `day`, each with the limits it fails.

        The results of `sample`, on which its compaction test was made, always count. So do those of its `source`:
        for each limit, the last with a result that was sampled by `day`, or else the first one after.
        """
        own = self._deciding({sample.pk: day}, day) if sample else {}
        return self._deciding(self._of_source(source), day) | own

    def _tested_samples(self, source: str) -> dict[int, date]:
        sheets = self._approved.filter(pk__in=tests_of(source))
        return dict(sheets.values_list("sample", Coalesce("sample__sampled_on", "sample__received_on")))

    def _judge_sample(self, sample: int) -> list[tuple[int, Judgement, Sheet]]:
        """Return each limit that a sample passes or fails, by its position, with the sheet that shows it."""
        if not (sheets := list(self._approved.filter(sample=sample).select_related("sample").order_by("pk"))):
            return []
        summaries: list[Sheet | None] = [each for each in sheets if each.kind_slug == "material"]
        return [
            (index, check, known.shown_by(check))
            for known in (_Known(each, sheets, self._specification) for each in summaries or [None])
            for index, check in enumerate(_judge(known.cells, self._specification, self._required_k_pct))
            if check.verdict in (PASS, FAIL)
        ]

    def _deciding(self, sampled_on: Mapping[int, date], day: date) -> dict[Sheet, list[Judgement]]:
        """Return the failures among the results nearest to `day`. Samples of one day count alike."""

        def distance(sample: int) -> tuple[bool, int]:
            return sampled_on[sample] > day, abs(sampled_on[sample] - day).days

        limits = self._specification
        failed: dict[Sheet, list[Judgement]] = {}
        decided: set[int] = set()
        for _distance, of_day in groupby(sorted(sorted(sampled_on), key=distance), distance):
            found = [each for sample in of_day for each in self._judged(sample) if each[0] not in decided]
            for index, check, sheet in found:
                decided.add(index)
                if check.verdict == FAIL:
                    failed.setdefault(sheet, []).append(check)
            if len(decided) == len(limits.requirements) + len(limits.envelope) + bool(limits.groups):
                break
        return failed
