"""Judging approved material summaries against a work item that they may not have been made for."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby

from apps.core import evaluation
from apps.methods.grading.calculation.curve import Band
from apps.methods.material.calculation import summary
from apps.methods.material.calculation.judging import FAIL, MISSING, Judgement
from apps.methods.material.calculation.readings import OtherResult, Requirement
from apps.methods.material.sources.results import from_source
from apps.samples.models import Sample
from apps.samples.specifications import Specification
from apps.sheets.models import Sheet, Status


def _number(row: Mapping[str, str], name: str) -> Decimal | None:
    return Decimal(row[name]) if name in row else None


def judge(sheet: Sheet, specification: Specification, required_k_pct: Decimal | None) -> list[Judgement]:
    """Return what an approved summary's results make of each limit of `specification`, in its order."""
    readings = evaluation.validate(sheet.kind, (sheet.snapshot or {})["cells"]).readings
    found = {each.result: each.found for each in readings.others if each}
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
            OtherResult(row["result"], _number(row, "least"), _number(row, "most"), found=found.get(row["result"]))
            for row in specification.other_requirements
        ),
        envelope=tuple(
            Band(_number(row, "size_mm"), _number(row, "least_pct"), _number(row, "most_pct"))
            for row in specification.envelope
        ),
    )
    return summary.calculate(readings).results.checks


def _approved(samples: Iterable[Sample]) -> list[Sheet]:
    sheets = Sheet.objects.filter(kind_slug="material", status=Status.APPROVED, sample__in=samples)
    return list(sheets.select_related("sample").defer("snapshot"))


class Suitability:
    """Judges materials for one work item. It reads and judges each summary once, however often it is asked."""

    def __init__(self, specification: Specification, required_k_pct: Decimal | None) -> None:
        self._of_source = cache(lambda source: _approved(from_source(source)))
        self._of_sample = cache(lambda sample: _approved([sample]))
        self._judged = cache(lambda sheet: judge(sheet, specification, required_k_pct))

    def rejections(self, source: str, sample: Sample | None, day: date) -> dict[Sheet, list[Judgement]]:
        """Return the summaries that reject a material used on `day`, each with the limits that it fails.

        The summaries of `sample`, on which its compaction test was made, always count. So do those of its `source`:
        for each limit, the last with a result that was sampled by `day`, or else the first one after.
        """
        own = self._deciding(self._of_sample(sample), day) if sample else {}
        return self._deciding(self._of_source(source), day) | own

    def _deciding(self, sheets: Iterable[Sheet], day: date) -> dict[Sheet, list[Judgement]]:
        """Return the failures among the results nearest to `day`. Samples of one day count alike."""

        def distance(sheet: Sheet) -> tuple[bool, int]:
            sampled_on = (sheet.sample.sampled_on or sheet.sample.received_on) if sheet.sample else day
            return sampled_on > day, abs(sampled_on - day).days

        failed: dict[Sheet, list[Judgement]] = {}
        decided: set[int] = set()
        for _distance, of_day in groupby(sorted(sheets, key=lambda each: (distance(each), each.pk)), distance):
            before = set(decided)
            for sheet in of_day:
                checks = self._judged(sheet)
                decided |= {index for index, each in enumerate(checks) if each.verdict != MISSING}
                if own := [each for index, each in enumerate(checks) if each.verdict == FAIL and index not in before]:
                    failed[sheet] = own
            if len(decided) == len(checks):
                break
        return failed
