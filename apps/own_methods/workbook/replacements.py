"""Functions that formualizer lacks, or has only for one value at a time, or calculates otherwise than Excel.

Excel compares numbers by their first 15 digits, so that 1.1 × 3 is not above 3.3.
Here an array is a list of rows, and an error is formualizer's dictionary.
"""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from apps.own_methods.workbook.cells import as_text
from apps.own_methods.workbook.limits import MAX_TEXT
from apps.own_methods.workbook.rounding import ROUNDINGS

Function = Callable[..., Any]

_NUMBER = re.compile(r" *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)? *")


def error(kind: str) -> dict[str, str]:
    return {"type": "Error", "kind": kind}


def _for_each(function: Function) -> Function:
    """Let a function of single values take arrays. One with a single row or column is repeated."""

    def at(value: Any, row: int, column: int) -> Any:
        if not isinstance(value, list):
            return value
        row, column = row if len(value) > 1 else 0, column if len(value[0]) > 1 else 0
        return value[row][column] if row < len(value) and column < len(value[0]) else error("Na")

    def lifted(*values: Any) -> Any:
        if list not in map(type, values):
            return function(*values)
        arrays = [each for each in values if isinstance(each, list)]
        rows, columns = range(max(map(len, arrays))), range(max(len(each[0]) for each in arrays))
        return [[function(*(at(each, row, column) for each in values)) for column in columns] for row in rows]

    return lifted


def _with_numbers(function: Function, *values: Any) -> Any:
    for each in values:
        if type(each) is dict:
            return each
        if type(each) is str and not _NUMBER.fullmatch(each):
            return error("Value")
    return function(*[float(each or 0) for each in values])


def _of_numbers(function: Function) -> Function:
    """Give a function Excel's ways with blanks, texts and errors."""

    def calculate(*values: Any) -> Any:
        for each in values:
            if type(each) is not float:
                return converting(*values)
        try:
            result = float(function(*values))
        except ZeroDivisionError:
            return error("Div")
        except (ArithmeticError, ValueError):
            return error("Num")
        except TypeError:
            return error("Value")
        return result + 0.0 if math.isfinite(result) else error("Num")

    converting = _for_each(partial(_with_numbers, calculate))
    return calculate


def _power(base: float, exponent: float) -> float:
    if not base and exponent <= 0:
        raise ZeroDivisionError if exponent else ValueError
    return math.pow(base, exponent)


def _difference(first: float, second: float) -> float:
    """Subtract as a formula's last step does in Excel, which makes zero of what is only the noise of binary."""
    return 0.0 if abs(first - second) < abs(first) * 2**-49 else first - second


def _place(number: float) -> float:
    """Refuse a calculated place of 0, for which INDEX would give a whole row or column."""
    if number < 1:
        raise TypeError
    return number


def _pick(array: Any, row: float, column: float) -> Any:
    if isinstance(array, dict):
        return array
    rows = array if isinstance(array, list) else [[array]]
    return rows[int(row) - 1][int(column) - 1] if row <= len(rows) and column <= len(rows[0]) else error("Ref")


def _lookup(wanted: Any, *arrays: Any) -> Any:
    """Search by halves among the keys of the wanted value's type, passing over blanks and errors."""
    if isinstance(wanted, dict):
        return wanted
    tables = [each if isinstance(each, list) else [[each]] for each in arrays]
    lines = [each if len(each[0]) > len(each) else list(zip(*each, strict=True)) for each in tables]
    keys, answers, wanted = lines[0][0], lines[-1][-1], _folded(0.0 if wanted is None else wanted)
    alike = [(key, place) for place, key in enumerate(map(_folded, keys)) if type(key) is type(wanted)]
    low, high = 0, len(alike) - 1
    while low <= high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if alike[middle][0] <= wanted else (low, middle - 1)
    return answers[alike[high][1]] if high >= 0 and alike[high][1] < len(answers) else error("Na")


def _folded(value: Any) -> Any:
    return value.lower() if type(value) is str else float(value) if type(value) is int else value


def _as_compared(value: Any) -> Any:
    return float(f"{value:.15g}") if type(value) is float else _folded(value)


def _as_varying(array: Any) -> Any:
    """Refuse a line through points that all have one x, whose slope would be only the noise of binary."""
    values = [each for row in array for each in row] if isinstance(array, list) else []
    is_constant = len({each for each in values if type(each) is float}) == 1 and dict not in map(type, values)
    return error("Div") if is_constant else array


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    return text if len(text := as_text(value)) <= MAX_TEXT else error("Value")


def _as_numbers(array: Any) -> Any:
    """Return an array that holds only numbers, or else an error."""
    rows = array if isinstance(array, list) else [[array]]
    for each in (each for row in rows for each in row):
        if type(each) not in (int, float):
            return each if isinstance(each, dict) else error("Value")
    return rows


def _of_matrices(name: str) -> Function:
    def calculate(*values: Any) -> Any:
        import numpy as np

        matrices = [_as_numbers(each) for each in values]
        if failed := [each for each in matrices if isinstance(each, dict)]:
            return failed[0]
        if len(matrices) != (2 if name == "MMULT" else 1) or len(matrices[0][0]) != len(matrices[-1]):
            return error("Value")
        try:
            with np.errstate(all="ignore"):
                found = np.matmul(matrices[0], matrices[1]) if name == "MMULT" else np.linalg.inv(matrices[0])
        except np.linalg.LinAlgError:
            return error("Num")
        return found.tolist() if np.isfinite(found).all() else error("Num")

    return calculate


_OF_NUMBERS: dict[str, Function] = {
    "ABS": abs,
    "EXP": math.exp,
    "LN": math.log,
    "LOG10": math.log10,
    "LOG": lambda number, base=10: math.log10(number) / math.log10(base),
    "SQRT": math.sqrt,
    "POWER": _power,
    "DIFFERENCE": _difference,
    "AS_PLACE": _place,
}
_OF_VALUES: dict[str, Function] = {
    "ISNUMBER": lambda value: type(value) in (int, float),
    "ISTEXT": lambda value: isinstance(value, str),
    "ISBLANK": lambda value: value is None,
    "ISERROR": lambda value: isinstance(value, dict),
    "AS_COMPARED": _as_compared,
    "UPPER": lambda value: value.upper() if isinstance(value, str) else value,
    "LOWER": lambda value: value.lower() if isinstance(value, str) else value,
    "AS_TEXT": _as_text,
}
REPLACEMENTS = (
    {name: _of_numbers(function) for name, function in (_OF_NUMBERS | ROUNDINGS).items()}
    | {name: _for_each(function) for name, function in _OF_VALUES.items()}
    | {name: _of_matrices(name) for name in ("MMULT", "MINVERSE")}
    | {"PICK": _pick, "AS_NUMBERS": _as_numbers, "AS_VARYING": _as_varying, "LOOKUP": _lookup}
)
UNROUNDED = dict.fromkeys(ROUNDINGS, _of_numbers(lambda number, *_how: number))
