"""Calculating a workbook's formulas, with the spreadsheet engine formualizer."""

import math
import threading
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import formualizer

from apps.own_methods.workbook.addresses import Address
from apps.own_methods.workbook.cells import Error, Value
from apps.own_methods.workbook.corrections import corrected
from apps.own_methods.workbook.program import Program
from apps.own_methods.workbook.replacements import REPLACEMENTS, UNROUNDED, error

_CODES = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?", "Null": "#NULL!", "Num": "#NUM!", "Ref": "#REF!"}
_KINDS = {code: kind for kind, code in _CODES.items()}


class Engine:
    """A program that is ready to run, from any thread. A run's answer never depends on the runs before it."""

    def __init__(self, program: Program, *, rounds: bool = True) -> None:
        self.program, self._lock = program, threading.Lock()
        self._functions = REPLACEMENTS if rounds else REPLACEMENTS | UNROUNDED
        self._model: _Model | None = None

    def run(
        self, given: Mapping[Address, Value], wanted: Iterable[Address], cleared: Collection[Address] = ()
    ) -> dict[Address, Value]:
        """Return the values of `wanted`, with `given` typed in and the formulas at `cleared` deleted."""
        with self._lock:
            model = self._model or _Model(self.program, self._functions)
            self._model = None  # one that fails halfway is not kept
            found = model.run({**dict.fromkeys(cleared), **given}, wanted)
            self._model = model
        return found


class _Model:
    """The program inside formualizer, which recalculates only what depends on a changed cell."""

    def __init__(self, program: Program, functions: Mapping[str, Any]) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        self.book = formualizer.Workbook(
            config=formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
        )
        self.book.set_temporal_egress("serial")
        for name, function in functions.items():
            self.book.register_function(name, function, min_args=1, allow_override_builtin=True)
        self.constants, self.titles, self.typed = program.constants, dict[str, str](), dict[Address, Value]()
        self.formulas = {at: corrected(formula, at.worksheet, self._title) for at, formula in program.formulas.items()}
        for address in (*self.constants, *program.in_order):
            self._restore(address)

    def run(self, typed: dict[Address, Value], wanted: Iterable[Address]) -> dict[Address, Value]:
        before = self.typed
        for address in before.keys() - typed.keys():
            self._restore(address)
        for address, value in typed.items():
            if address not in before or before[address] != value or type(before[address]) is not type(value):
                self._set(address, value)
        self.typed = typed
        self.book.evaluate_all()
        return {at: _value(self.book.get_value(self._title(at.worksheet), at.row, at.column)) for at in wanted}

    def _title(self, worksheet: str) -> str:
        """Return the engine's plain name for a worksheet."""
        if worksheet not in self.titles:
            self.titles[worksheet] = f"Sheet_{len(self.titles)}"
            self.book.add_sheet(self.titles[worksheet])
        return self.titles[worksheet]

    def _restore(self, at: Address) -> None:
        if at in self.formulas:
            self.book.set_formula(self._title(at.worksheet), at.row, at.column, self.formulas[at])
        else:
            self._set(at, self.constants.get(at))

    def _set(self, at: Address, value: Value) -> None:
        if isinstance(value, float) and not math.isfinite(value):
            value = Error("#NUM!")
        held = error(_KINDS.get(value.code, "Value")) if isinstance(value, Error) else value
        self.book.set_value(self._title(at.worksheet), at.row, at.column, held)


def _value(found: Any) -> Value:
    if type(found) is float:
        return found if math.isfinite(found) else Error("#NUM!")
    if isinstance(found, dict):
        return Error(_CODES.get(found.get("kind", ""), "#VALUE!"))
    return float(found) if type(found) is int else found
