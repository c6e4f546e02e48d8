"""Comparing a method's parallel specimens: the limits that it declares, and the shared check for slips."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import make_dataclass, replace
from decimal import Decimal
from statistics import median
from typing import Any

from django_stubs_ext import StrOrPromise

from apps.arithmetic.doubt.diagnosis import OutlierCheck
from apps.arithmetic.doubt.specimens import SpecimenTable
from apps.core.checks import Check
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import beyond, exact, mean, significant
from apps.own_methods.calculation import values
from apps.own_methods.calculation.flow import Place
from apps.own_methods.calculation.rows import Row, parallel_rows
from apps.own_methods.calculation.running import Run, Runner
from apps.own_methods.calculation.trials import Trials
from apps.own_methods.definition import SPECIMENS, Result
from apps.own_methods.schema import label_of, specimen_label_of
from apps.own_methods.workbook.addresses import Address

_MOST_OUTLYING = 3  # tolerances between two specimens, beyond which one must be wrong
_WHOLE = "whole"  # in place of a reading, for a finding that no one reading explains


class Comparison:
    def __init__(self, runner: Runner) -> None:
        self.flow = flow = runner.flow
        self.trials = Trials(flow)
        self._places: Mapping[Address, Place] = {**flow.inputs, **flow.results}
        self.rows = parallel_rows(runner)
        self.cells = {cell for row in self.rows for cell in row.cells}
        # The shared check wants each specimen as a dataclass of readings, whose names need not be the method's.
        self._specimens = {
            count: make_dataclass("Specimen", ["index", *(f"r{each}" for each in range(count))], frozen=True)
            for count in {len(own) for row in self.rows for own in row.inputs.values()}
        }

    def findings(self, typed: Mapping[str, Any], run: Run, in_use: Sequence[int]) -> Iterator[Finding]:
        """Yield the findings for the specimens `in_use`. One that is an outlier in several rows is named once."""
        named = set[str]()
        for row in self.rows:
            kept = in_use if row.is_in_table else list(row.inputs)
            numbers = {index: row.number(run.found.get(row.cells[index])) for index in kept}
            found = {index: value for index, value in numbers.items() if value is not None}
            if row.check:
                yield from self._unmade(row, row.check, run, kept, found)
            hidden = [index for index in kept if row.cells[index] not in run.results]
            yield from (
                _passed_over(row, index) for index in hidden if isinstance(run.found.get(row.cells[index]), str)
            )
            if len(found) < 2:
                continue
            tolerance = row.tolerance(list(found.values()))
            if max(found.values()) - min(found.values()) > tolerance:
                for each in self._disagreements(row, typed, found, tolerance):
                    specimen = each.cell.rpartition(".")[0] or each.cell
                    if (row.check and each.code == row.check.code) or specimen not in named:
                        yield each
                    named.add(specimen)

    def _unmade(
        self, row: Row, check: Check, run: Run, kept: Sequence[int], found: Mapping[int, Decimal]
    ) -> Iterator[Finding]:
        """Yield the blanks that keep a limit from being checked. One specimen has nothing to be compared with."""
        causes = [run.blanks.cause_of(row.cells[index]) for index in kept if index not in found]
        if len(kept) < 2:
            causes += [cells[0] for index, cells in self.flow.columns.items() if index not in kept][:1]
        for cause in dict.fromkeys(filter(None, causes)):
            yield check.not_made(self._places[cause].path)

    def _disagreements(
        self, row: Row, typed: Mapping[str, Any], found: Mapping[int, Decimal], tolerance: Decimal
    ) -> Iterator[Finding]:
        readings = {index: self.trials.readings(row.cells[index], row.inputs[index], typed) for index in found}
        table = SpecimenTable(
            SPECIMENS, {index: self._specimens[len(own)](index, *own) for index, own in readings.items()}
        )

        def value_of(specimen: Any) -> Decimal | None:
            index, *tried = vars(specimen).values()
            if tried == readings[index]:
                return found[index]
            value = row.number(self.trials.value(row.cells[index], row.inputs[index], typed, tried))
            return value if value is None or not row.quantity or values.is_plausible(row.quantity, value) else None

        level = OutlierCheck.level(value_of, float(tolerance) or 1e-9)
        outliers = table.outliers(level, _WHOLE)
        others = [found[index] for index in table.without(*outliers).specimens]
        # Points on a road do differ, so there only a declared limit or a likely slip calls for a reason.
        is_strict = bool(row.check) or not self.flow.definition.is_in_place
        for outlier in outliers:
            fact = _(
                "%(specimen)s %(number)s gives %(found)s for “%(name)s”, where the others give %(expected)s.",
                specimen=specimen_label_of(self.flow.definition),
                number=outlier.number,
                found=row.printed(outlier.found),
                name=self._name(row, outlier.index),
                expected=row.printed(outlier.expected),
            )
            moves = row.printed(mean(others)) != row.printed(mean(list(found.values())))
            matters = moves and (is_strict or bool(outlier.diagnosis.slip))
            may_leave_out = row.is_in_table and self.flow.may_leave_out
            yield self._placed(row, outlier.finding("", fact, matters=matters, may_leave_out=may_leave_out))

        spread = exact(max(found.values()) - min(found.values()))
        middle = median(found.values())
        cell = f"{SPECIMENS}.{max(found, key=lambda index: (abs(found[index] - middle), index))}.{_WHOLE}"
        if row.check and isinstance(row.quantity, Result):
            finding = _over_limit(row.check.code, row.quantity, spread, tolerance, cell)
        elif len(found) == 2 and spread > _MOST_OUTLYING * tolerance:
            first, second = map(row.printed, found.values())
            message = _(
                "The two specimens give %(first)s and %(second)s for “%(name)s”. Check both against the notebook.",
                first=first,
                second=second,
                name=self._name(row, min(found)),
            )
            finding = Finding(
                "specimens_disagree", Severity.DEVIATION if is_strict else Severity.NOTE, "", message, cell
            )
        else:
            return
        yield self._placed(row, finding if outliers else table.with_likely_slip(finding, level, _WHOLE))

    def _name(self, row: Row, index: int) -> StrOrPromise:
        place = self._places.get(row.cells[index])
        return label_of(place.quantity) if place else str(row.cells[index])

    def _placed(self, row: Row, finding: Finding) -> Finding:
        """Move a finding to the sheet's cell, from a reading as in `specimens.0.r1` or from `_WHOLE`."""
        _table, index, reading = finding.cell.split(".", 2)
        if reading == _WHOLE:
            return replace(finding, cell=row.shown_at[int(index)])
        return replace(finding, cell=self.flow.inputs[row.inputs[int(index)][int(reading[1:])]].path)


def _passed_over(row: Row, index: int) -> Finding:
    """Return the deviation for a specimen that the workbook drops from its mean, by giving text in a hidden step."""
    message = _(
        "The workbook leaves number %(number)s out of its mean, in the cell %(cell)s. Check its readings.",
        number=index + 1,
        cell=str(row.cells[index]),
    )
    return Finding("specimen_dropped", Severity.DEVIATION, "", message, row.shown_at[index])


def _over_limit(code: str, result: Result, spread: Decimal, tolerance: Decimal, cell: str) -> Finding:
    limit = result.most_spread or Decimal(0)
    if result.is_spread_relative and tolerance:
        message = _(
            "The specimens differ in “%(name)s” by %(spread)s %% of their mean, over %(limit)s %%. "
            "Check each against the notebook. If they are right, repeat the test.",
            name=label_of(result),
            spread=beyond(spread / tolerance * limit, limit, 1),
            limit=limit,
        )
    else:
        message = _(
            "The specimens differ in “%(name)s” by %(spread)s%(unit)s, over %(limit)s%(unit)s. "
            "Check each against the notebook. If they are right, repeat the test.",
            name=label_of(result),
            spread=significant(spread, result.figures) if result.figures else beyond(spread, tolerance, result.places),
            limit=tolerance,
            unit=f" {result.unit}".rstrip(),
        )
    return Finding(code, Severity.DEVIATION, "", message, cell)
