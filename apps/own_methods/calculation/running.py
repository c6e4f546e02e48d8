"""One run of a workbook, of which only those values are kept that rest on no blank and no error."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from apps.core.findings import Finding
from apps.own_methods.calculation import values
from apps.own_methods.calculation.flow import Blanks, Flow, Place
from apps.own_methods.calculation.uses import Conditions, Way
from apps.own_methods.definition import Input
from apps.own_methods.schema import label_of
from apps.own_methods.workbook.addresses import Address
from apps.own_methods.workbook.book import Error, Value
from apps.own_methods.workbook.engine import Engine

_ASIDE = "?"  # a worksheet for parts of formulas. Excel allows no such name, so it is free


@dataclass
class Run:
    """What the workbook made of a sheet's readings.

    Attributes:
        found: The value of each cell that was asked for, unless it is among `blanks`.
        results: The results that may be shown, by cell.
        emptied: The cells in which the workbook itself chose to show nothing.
    """

    blanks: Blanks
    found: dict[Address, Value] = field(default_factory=dict)
    results: dict[Address, float | str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    emptied: Collection[Address] = ()


class Runner:
    def __init__(self, flow: Flow, *, rounds: bool = True) -> None:
        self.flow, self._rounds = flow, rounds

    @cached_property
    def _parts(self) -> dict[str, Address]:
        """A cell for each test of an IF and each calculation in an IFERROR, so that the engine says what they gave."""
        catches = [each for _at, each in self.flow.catches]
        branches = [each.conditions for uses in self.flow.uses.values() for each in uses]
        tests = [test for conditions in (*branches, *(each.conditions for each in catches)) for test, _is in conditions]
        parts = dict.fromkeys([*tests, *(each.formula for each in catches)])
        return {formula: Address(_ASIDE, row, 1) for row, formula in enumerate(parts, start=1)}

    @cached_property
    def _engine(self) -> Engine:
        program = self.flow.program
        aside = {cell: formula for formula, cell in self._parts.items()}
        return Engine(replace(program, formulas={**program.formulas, **aside}), rounds=self._rounds)

    def run(self, given: Mapping[Address, Value], unused: Collection[int], also: Collection[Address] = ()) -> Run:
        """Calculate without the specimens `unused`. `given` has every input, and `also` further cells to find."""
        flow, blanks = self.flow, self.flow.without(unused)
        cleared = [cell for cell in blanks.skipped if cell not in given]
        given = {cell: None if cell in blanks.skipped else value for cell, value in given.items()}
        for cell in (cell for cell, value in given.items() if value is None and cell not in blanks.skipped):
            quantity = flow.inputs[cell].quantity
            (blanks.withheld if isinstance(quantity, Input) and quantity.is_required else blanks.skipped)[cell] = cell

        wanted = {*flow.results, *also}
        if blanks.skipped or flow.catches:
            wanted.update(flow.reads, self._parts.values())
        found = self._engine.run(given, wanted, cleared)
        numbers = (cell for cell, place in flow.results.items() if not place.quantity.is_text)
        if any(isinstance(found[cell], Error) for cell in flow.results) or any(
            type(found[at]) is str for at in numbers
        ):
            found |= self._engine.run(given, [*flow.reads, *self._parts.values()], cleared)

        def is_taken(conditions: Conditions) -> bool:
            answers = ((found.get(self._parts[test]), leads) for test, leads in conditions)
            return all(bool(answer) == leads for answer, leads in answers if isinstance(answer, bool | float))

        emptied = {cell for cell, value in found.items() if value == ""}
        flow.spread(blanks, is_taken, emptied)
        run = Run(blanks, emptied=emptied)
        if faults := list(self._faults(found, blanks)):
            run.findings += faults
            flow.spread(blanks, is_taken, emptied)
        for at, catch in flow.catches:
            is_whole = not blanks.cause_of(at) and blanks.skipped.keys().isdisjoint(flow.reads[at])
            if is_whole and is_taken(catch.conditions):
                hidden = values.hidden_error(self._shown_at(at).path, at, found[self._parts[catch.formula]])
                run.findings += [hidden] if hidden else []
        run.found = {cell: value for cell, value in found.items() if not blanks.cause_of(cell)}
        for cell in flow.results:
            if (value := self._result(cell, run.found.get(cell))) is not None:
                run.results[cell] = value
        run.findings += self._words_passed_over(run, is_taken)
        return run

    def _result(self, cell: Address, value: Value) -> float | str | None:
        found = values.for_sheet(self.flow.results[cell].quantity, value)
        return values.word_of(value, self.flow.program.formulas.values()) if found is None else found

    def _words_passed_over(self, run: Run, is_taken: Callable[[Conditions], bool]) -> Iterator[Finding]:
        """Yield a deviation for each word in place of a number that a mean or a sum has skipped."""
        results = self.flow.results
        words = {at: each for at, each in run.results.items() if isinstance(each, str)}
        words = {at: each for at, each in words.items() if not results[at].quantity.is_text}
        for at, uses in self.flow.uses.items() if words else ():
            for use in uses if isinstance(run.found.get(at), float) else ():
                if use.way is not Way.TESTED and is_taken(use.conditions):
                    for cell in sorted(words.keys() & set(use.cells)):
                        yield values.word_passed_over(words.pop(cell), results[cell].path, at)

    def _faults(self, found: Mapping[Address, Value], blanks: Blanks) -> Iterator[Finding]:
        """Yield an error for each result that is the first to lack its value, and withhold what follows from it."""
        faulty = [
            cell
            for cell, place in self.flow.results.items()
            if self._result(cell, found[cell]) is None
            and not blanks.cause_of(cell)
            and not (place.quantity.is_text and isinstance(found[cell], str))  # a remark that has nothing to say
        ]
        following = set[Address]()
        for at, read in self.flow.reads.items() if faulty else ():
            if not (read.isdisjoint(faulty) and read.isdisjoint(following)):
                following.add(at)
        origins = set()
        for cell in faulty:
            blanks.withheld[cell] = cell
            if cell not in following and (origin := self._origin(cell, found)) not in origins:
                origins.add(origin)
                place = self.flow.results[cell]
                yield values.no_value(label_of(place.quantity), place.path, origin, found[origin])

    def _origin(self, cell: Address, found: Mapping[Address, Value]) -> Address:
        """Return the cell that first gave the error that `cell` holds."""
        while isinstance(error := found[cell], Error):
            if not (earlier := [each for each in self.flow.reads.get(cell, ()) if found.get(each) == error]):
                break
            cell = min(earlier)
        return cell

    def _shown_at(self, cell: Address) -> Place:
        """Return the first result that is `cell`, or follows from it."""
        reached = {cell}
        for at, read in self.flow.reads.items():
            if at == cell or not read.isdisjoint(reached):
                if at in self.flow.results:
                    return self.flow.results[at]
                reached.add(at)
        return next(iter(self.flow.results.values()))
