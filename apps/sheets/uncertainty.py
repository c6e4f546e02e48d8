"""The part of a snapshot that states uncertainty. Only a project that asks for it has one."""

from collections.abc import Iterable
from typing import TypedDict

from apps.core.cells import pattern_of
from apps.core.fields import Field, Result
from apps.core.schema import Schema
from apps.sheets.models import Sheet, Status
from apps.sheets.snapshot import take_snapshot
from apps.sheets.worksheet import Worksheet


class Omission(TypedDict):
    results: list[str]  # their paths
    reason: dict[str, str]  # by language


class Statement(TypedDict):
    coverage_factor: int
    budget: int | None
    expanded: dict[str, str]  # U as it prints, by its result's path
    not_evaluated: list[Omission]
    parts: dict[str, dict[str, str]]  # the standard uncertainties that made each U


def statement_of(sheet: Sheet) -> Statement | None:
    """Return what the sheet's report says or would say of uncertainty. A sheet that is being typed has nothing."""
    is_asked = sheet.status == Status.SUBMITTED and sheet.project and sheet.project.reports_uncertainty
    snapshot = take_snapshot(Worksheet(sheet)) if is_asked else sheet.snapshot
    return (snapshot or {}).get("uncertainty")


def plus_minus(field: Field, expanded: str) -> str:
    """Return what follows a result that has this U."""
    return f" ±\u00a0{field.display(expanded)}" if expanded else ""


def named(schema: Schema, paths: Iterable[str]) -> list[tuple[Result, list[int]]]:
    """Return the field of each result once, with the numbers of its specimens."""
    numbers: dict[str, list[int]] = {}
    for path in paths:
        numbers.setdefault(pattern_of(path), []).extend(number for _label, number in schema.specimen(path))
    return [(schema.results[pattern], found) for pattern, found in numbers.items()]
