"""Comparing a test with its repeats on the same sample."""

from collections.abc import Iterable
from dataclasses import dataclass

from apps.core.findings import UNROUNDED, Agreement
from apps.sheets.models import Sheet


@dataclass(frozen=True)
class Repeat:
    other: Sheet
    agreements: list[Agreement]


def _results_of(sheet: Sheet) -> dict[str, str]:
    unrounded = {name: value for name, value in sheet.outcome["results"].items() if isinstance(value, float)}
    return {**sheet.outcome["reported"], **{UNROUNDED + name: str(value) for name, value in unrounded.items()}}


def repeats_of(sheet: Sheet) -> list[Repeat]:
    """Return each other test of the sample that the kind can compare with this one.

    The laboratory's own repeat is compared only once it is submitted, and never appears beside a client's test.
    """
    if not (compare := sheet.kind.calculator.compare) or (sheet.repeat_of_id and sheet.is_editable):
        return []
    if (alike := Sheet.objects.filter(sample=sheet.sample_id, kind_slug=sheet.kind_slug)).count() < 2:
        return []
    others = alike.without_repeats().for_lists().one_per_test().order_by("pk")
    own = {each.pk for each in sheet.lineage()}
    repeats = [
        Repeat(other, list(compare(_results_of(sheet), _results_of(other))))
        for other in others
        if own.isdisjoint(each.pk for each in other.lineage())
    ]
    return [repeat for repeat in repeats if repeat.agreements]


def repeats_among(sheets: Iterable[Sheet]) -> list[tuple[Sheet, list[Repeat]]]:
    """Return each pair of repeats once, under the earlier of the two."""
    pairs = [(sheet, [each for each in repeats_of(sheet) if each.other.pk > sheet.pk]) for sheet in sheets]
    return [(sheet, later) for sheet, later in pairs if later]
