"""Carrying errors through a kind's own calculation, with no database."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from math import isfinite
from typing import Any

from apps.core.cells import as_document, leaves, nest, pattern_of
from apps.core.evaluation import validate
from apps.core.fields import Number, Tolerance
from apps.core.kinds import Kind
from apps.quality.uncertainty.instruments.propagation import Missing, Propagated, propagate
from apps.quality.uncertainty.instruments.readers import Instrument, Readers
from apps.quality.uncertainty.instruments.slopes import Slopes, Values


def of_cells(
    kind: Kind,
    cells: Mapping[str, str],
    instruments: Sequence[Instrument],
    given: Values | None = None,
    *,
    results: Collection[str] | None = None,
    sent_by: Mapping[str, str] | None = None,
) -> dict[str, Propagated]:
    """Return what is known and what is missing of the uncertainty of each measured result, by path.

    Args:
        given: The standard uncertainty of inputs that no instrument of this sheet read, by cell or by pattern.
        results: The paths or patterns that are wanted. By default, all.
        sent_by: The code of the instrument that sent each cell's value, where that is on record.
    """
    readings = kind.calculator.strictly(validate(kind, cells).readings)
    values = dict(_measured(kind, cells, readings))
    wanted = {
        path: float(value)
        for path, value in leaves(as_document(kind.calculator.calculate(readings).results))
        if isinstance(value, Decimal | float) and pattern_of(path) in kind.schema.results
        if results is None or path in results or pattern_of(path) in results
    }
    unrounded = kind.calculator.unrounded or (lambda moved: kind.calculator.calculate(moved).results)
    steps = {path: path.split(".") for path in wanted}

    def model(errors: Values) -> Values:
        try:
            found = unrounded(_moved(readings, nest(errors)))
        except (ArithmeticError, ValueError):  # the step took a reading past what is possible
            return {}
        numbers = ((path, _at(found, names)) for path, names in steps.items())
        return {path: float(each) for path, each in numbers if isinstance(each, Decimal | float) and isfinite(each)}

    influences = Readers(kind, cells, values, instruments, sent_by or {}, given or {}).influences()
    found = propagate(Slopes(model, values), influences) if wanted else {}
    has_exact = 0 in (given or {}).values()  # such an input is followed, though it adds nothing
    return {path: _checked(kind, path, value, found.get(path), has_exact) for path, value in wanted.items()}


def _checked(kind: Kind, path: str, value: float, found: Propagated | None, has_exact: bool) -> Propagated:
    """Return a result's uncertainty, unless it follows no reading, or is another thing without its inner rounding."""
    if (
        found
        and (found.contributions or found.missing or has_exact)
        and abs(found.value - value) <= max(1, abs(value) / 10)
    ):
        return replace(found, value=value)
    return Propagated(value, missing=[Missing(path, kind.schema.results[pattern_of(path)].label, "slope")])


def _measured(kind: Kind, cells: Mapping[str, str], readings: Any) -> Iterator[tuple[str, float]]:
    """Yield the readings that can be in error: not counts, limits or nominal values."""
    for path in cells:
        field = kind.schema.input_at(path)
        if isinstance(field, Number) and not isinstance(field, Tolerance):
            value = _at(readings, path.split("."))
            if isinstance(value, Decimal) and pattern_of(path) not in kind.instruments.exact:
                yield path, float(value)


def _at(node: Any, names: Sequence[str]) -> Any:
    for name in names:
        if isinstance(node, list | tuple):
            node = node[int(name)] if int(name) < len(node) else None
        else:
            node = node.get(name) if isinstance(node, dict) else getattr(node, name, None)
    return node


def _moved(node: Any, errors: Any) -> Any:
    """Return readings with a document of errors added. They are not validated again, as a limit would refuse some."""
    if not errors:
        return node
    if isinstance(errors, float | int):
        return node + Decimal(repr(errors))
    if isinstance(errors, list):
        return type(node)([*map(_moved, node, errors), *node[len(errors) :]])
    changed = {name: _moved(_at(node, [name]), each) for name, each in errors.items()}
    return node | changed if isinstance(node, dict) else replace(node, **changed)
