"""From a sheet's readings, through the workbook, to its results."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from apps.core.cells import leaves, nest
from apps.core.findings import Calculation, Finding, Problem, Severity, needed
from apps.core.messages import phrase as _
from apps.core.schema import EXCLUSION
from apps.own_methods import charts
from apps.own_methods.calculation import thousands, values
from apps.own_methods.calculation.counting import Counting
from apps.own_methods.calculation.flow import Flow
from apps.own_methods.calculation.parallels import Comparison
from apps.own_methods.calculation.running import Run, Runner
from apps.own_methods.calculation.signs import Signs
from apps.own_methods.calculation.verdicts import Verdicts
from apps.own_methods.definition import SPECIMENS, Definition, Input, Proof, Quantity, Result
from apps.own_methods.schema import label_of
from apps.own_methods.workbook.addresses import Address
from apps.own_methods.workbook.book import Value
from apps.own_methods.workbook.program import Program


class Calculator:
    """The calculation of one version of a method. It keeps nothing of a sheet, so threads may share it."""

    def __init__(self, definition: Definition, program: Program, proofs: Sequence[Proof] = ()) -> None:
        self.definition, self.flow = definition, Flow(definition, program)
        self.runner, self._unrounded = Runner(self.flow), Runner(self.flow, rounds=False)
        self.signs = Signs(self.runner, proofs)
        self.counting = Counting(self.flow)

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.runner)

    @cached_property
    def verdicts(self) -> Verdicts:
        return Verdicts(self.flow)

    def validate(self, readings: dict[str, Any]) -> Iterator[Problem]:
        """Ask for the specimens that the test still needs. The schema asks for the rest of one that is begun."""
        for index in self._missing(_columns_in(readings)):
            places = [self.flow.inputs[cell] for cell in self.flow.columns[index]]
            required = [each for each in places if isinstance(each.quantity, Input) and each.quantity.is_required]
            yield from (needed(each.path) for each in required or places[:1])

    def _missing(self, begun: Mapping[int, Any]) -> list[int]:
        return [index for index in self.flow.columns if index not in begun][: max(self.flow.least - len(begun), 0)]

    def _given(self, readings: dict[str, Any]) -> tuple[dict[Address, Value], set[int], set[int]]:
        """Return the workbook's inputs, the specimens that are not in use, and those that are left out."""
        flow, typed, begun = self.flow, dict(leaves(readings)), _columns_in(readings)
        given = {cell: values.for_workbook(each.quantity, typed.get(each.path)) for cell, each in flow.inputs.items()}
        left_out = {index for index, column in begun.items() if column.get(EXCLUSION.name)}
        return given, flow.columns.keys() - begun.keys() - set(self._missing(begun)), left_out

    def unrounded(self, readings: dict[str, Any]) -> dict[str, Any]:
        """Return the results that the workbook would give if none of its formulas rounded."""
        given, unused, left_out = self._given(readings)
        results = self._unrounded.run(given, unused | left_out).results
        return nest({self.flow.results[cell].path: value for cell, value in results.items()})

    def calculate(self, readings: dict[str, Any]) -> Calculation[dict[str, Any]]:
        flow, typed, begun = self.flow, dict(leaves(readings)), _columns_in(readings)
        given, unused, left_out = self._given(readings)
        run = self.runner.run(given, unused | left_out, self.comparison.cells | self.verdicts.cells)
        results = run.results | self._of_left_out(given, unused, left_out)
        kept = sorted(flow.columns.keys() - unused - left_out)
        findings = [
            *run.findings,
            *self._wanted_blanks(run, unused | left_out),
            *self._implausible(run),
            *self.signs.findings(run),
            *self.verdicts.findings(run),
            *self.counting.findings(begun.keys(), kept, left_out),
            *self.comparison.findings(typed, run, kept),
        ]
        explained = {each.cell for each in findings if each.suggestion}
        findings += [each for each in thousands.findings(flow, typed, left_out) if each.cell not in explained]
        by_path = {flow.results[cell].path: value for cell, value in results.items()}
        traces = charts.traces(self.definition, typed | by_path, left_out, findings)
        return Calculation(nest(by_path), findings, traces=traces)

    def _of_left_out(
        self, given: Mapping[Address, Value], unused: set[int], left_out: set[int]
    ) -> dict[Address, float | str]:
        """Return the own results of the specimens that are left out, which the report prints struck through."""
        results = self.runner.run(given, unused).results if left_out else {}
        return {
            cell: value
            for cell, value in results.items()
            if (index := self.flow.results[cell].specimen) in left_out and self.flow.specimen_of(cell) == index
        }

    def _wanted_blanks(self, run: Run, unused: set[int]) -> Iterator[Finding]:
        """Say which blank withholds a result, where the sheet does not ask for that cell anyway.

        A result may be as optional as its input, where the workbook leaves it empty. But a report needs one headline,
        each headline for which Excel would take a blank as zero, and all that its specimens give.
        """
        flow, causes = self.flow, dict[Address, Quantity]()
        headline, essential = flow.headline, set[Address]()
        for cell, place in flow.results.items():
            cause = run.blanks.cause_of(cell)
            if not cause or cause not in run.blanks.skipped or place.specimen in unused:
                continue
            if cell in headline and cell in run.blanks.withheld and cell not in run.emptied and cause not in essential:
                essential.add(cause)
                causes[cause] = place.quantity
            elif cell in headline or flow.inputs[cause].specimen in unused:
                causes.setdefault(cause, place.quantity)
        has_none = all(
            run.blanks.cause_of(cell) in run.blanks.skipped or run.found.get(cell) == "" for cell in headline
        )
        for cause, result in causes.items():
            blank, name = flow.inputs[cause], label_of(result)
            if blank.specimen is not None and blank.specimen in unused:
                message = _(
                    "“%(name)s” cannot be calculated without number %(number)s. It needs its readings, and must count.",
                    name=name,
                    number=blank.specimen + 1,
                )
                yield Finding("specimen_needed", Severity.ERROR, "", message, blank.path)
            else:
                message = _(
                    "“%(name)s” has no value while “%(blank)s” is blank.", name=name, blank=label_of(blank.quantity)
                )
                severity = Severity.ERROR if has_none or cause in essential else Severity.NOTE
                yield Finding("value_needed", severity, "", message, blank.path)
        if headline and has_none and not causes:
            place = flow.results[headline[0]]
            yield values.no_value(label_of(place.quantity), place.path, headline[0], "")

    def _implausible(self, run: Run) -> Iterator[Finding]:
        for cell, value in run.results.items():
            result, path = self.flow.results[cell].quantity, self.flow.results[cell].path
            has_range = result.low is not None or result.high is not None
            if has_range and isinstance(result, Result) and isinstance(value, float):
                yield from filter(None, [values.implausible(result, value, path)])


def _columns_in(readings: Mapping[str, Any]) -> dict[int, Mapping[str, Any]]:
    """Return the specimens in which anything is typed, by position."""
    return {index: column for index, column in enumerate(readings.get(SPECIMENS, ())) if column}
