"""Finding the printed U of each result that a sheet sets against a limit."""

from collections.abc import Iterator
from math import hypot
from typing import Any

from apps.core.cells import neighbour
from apps.methods.material.calculation.readings import Readings
from apps.methods.material.schema import SCHEMA
from apps.quality.uncertainty.combining import rounded_with
from apps.quality.uncertainty.estimates import uncertainty_of
from apps.sheets.models import Sheet
from apps.sheets.worksheet import Worksheet

_FACTORS = {"plasticity_index", "passing_0_075_mm_pct"}  # of the plasticity product


def of_judged_results(sheet: Sheet, readings: Any, **signal: Any) -> dict[str, str]:
    """Return U by the path of each judged result that has one. The sheet has its outcome from before the band."""
    if sheet.kind.calculator.is_summary:
        return dict(_of_checks(Worksheet(sheet), readings))
    estimates = uncertainty_of(sheet).items()
    return {path: each.expanded for path, each in estimates if each.expanded and path.endswith(".k_pct")}


def _of_cells(worksheet: Worksheet) -> Iterator[tuple[str, str]]:
    """Yield each cell that a material summary takes from a test, with the U that the test's report states."""
    fields = SCHEMA.sources(worksheet.cells)
    for path, test in worksheet.links.sources.items():
        stated = (test.snapshot or {}).get("uncertainty", {}).get("expanded", {})
        yield from (
            (neighbour(path, name), stated[there]) for name, there in fields[path].takes.items() if there in stated
        )


def _of_checks(worksheet: Worksheet, readings: Readings) -> Iterator[tuple[str, str]]:
    outcome, known = worksheet.sheet.outcome, dict(_of_cells(worksheet))
    if (product := outcome["reported"].get("plasticity_product")) and known.keys() & readings.values.keys() >= _FACTORS:
        relative = hypot(*(float(known[name]) / float(readings.values[name] or 1) for name in _FACTORS))
        known["plasticity_product"] = rounded_with(relative * float(product), product)
    # A check names a sieve by its size, and another test's result by its name. A share between sieves has no cell.
    cells: dict[object, str] = {
        **{
            float(row.size_mm): f"curve.{at}.passing_pct"
            for at, row in enumerate(readings.curve)
            if row and row.size_mm
        },
        **{row.result: f"others.{at}.found" for at, row in enumerate(readings.others) if row},
    }
    for at, check in enumerate(outcome["results"]["checks"]):
        if text := known.get(cells.get(check["size_mm"] or check["subject"], check["subject"])):
            yield f"checks.{at}.found", text
