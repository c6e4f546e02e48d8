"""From cells to results: the one path that stored sheets, the API and the command all take."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from cattrs import Converter
from django.utils.functional import lazy

from apps.core import i18n
from apps.core.cells import as_document, leaves, nest, pattern_of
from apps.core.checks import Skipped, State
from apps.core.documents import to_cells
from apps.core.fields import Value, canonical
from apps.core.findings import Finding, Outcome, Problem, Severity, StoredCheck, StoredFinding, needed
from apps.core.guard_band import GuardBand
from apps.core.kinds import Kind
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _

_converter = Converter()
for _parsed in (Decimal, date, datetime):
    _converter.register_structure_hook(_parsed, lambda value, _type: value)


def empty_outcome() -> Outcome:
    return Outcome(results={}, reported={}, findings=[], guidance=[], traces={})


@dataclass(frozen=True)
class Validated:
    readings: Any  # the kind's dataclass, without the refused cells
    problems: dict[str, Problem]


def validate(kind: Kind, cells: Mapping[str, str]) -> Validated:
    """Parse each cell, then check the cells against each other. A bad cell spoils no other."""
    values: dict[str, Value] = {}
    problems: dict[str, Problem] = {}
    for path, text in cells.items():
        if field := kind.schema.input_at(path):
            try:
                values[path] = field.parse(text)
            except UnreadableError as error:
                problems[path] = Problem(path, error.message)
    for path in kind.schema.required_cells(cells):
        if path not in cells:
            problems[path] = needed(path)
    for problem in kind.calculator.validate(readings := _structure(kind, values)):
        problems.setdefault(problem.cell, problem)
    accepted = {path: value for path, value in values.items() if path not in problems}
    # A specimen that is left out stays on record as it was read, however incomplete or contradictory.
    left_out = tuple(f"{specimen}." for specimen in kind.schema.left_out(accepted))
    excused = {path for path in problems if path.startswith(left_out) and (path in values or path not in cells)}
    if len(accepted) < len(values):
        readings = _structure(kind, accepted)
    return Validated(readings, {path: each for path, each in problems.items() if path not in excused})


def _structure(kind: Kind, values: Mapping[str, Value]) -> Any:
    return _converter.structure(nest(values), kind.calculator.readings)


def calculate(kind: Kind, validated: Validated, *, is_strict: bool = True, band: GuardBand | None = None) -> Outcome:
    """Calculate from the valid readings, and return the outcome.

    A required check that was not made is listed. If `is_strict`, as for a sheet to approve, it is a finding too.
    """
    readings = kind.calculator.strictly(validated.readings) if is_strict else validated.readings
    guarded = kind.calculator.guarded
    calculation = guarded(readings, band) if band and guarded else kind.calculator.calculate(readings)
    skipped = [each for each in calculation.findings if isinstance(each, Skipped)]
    findings = [each for each in calculation.findings if not isinstance(each, Skipped)]
    is_complete = not validated.problems and all(each.severity != Severity.ERROR for each in findings)
    results = as_document(calculation.results)
    outcome = Outcome(
        results=_jsonable(results),
        reported={
            path: field.printed(value, readings, kind.standards.main.ties)
            for path, value in leaves(results)
            if value is not None and (field := kind.schema.results.get(pattern_of(path)))
        },
        findings=[],
        guidance=[i18n.in_every_language(message) for message in calculation.guidance],
        traces=_jsonable(dict(calculation.traces)),
        checks=[each for each in _states(kind, skipped) if is_complete or each["state"] != State.MADE],
    )
    stopped = {*validated.problems, *(each.cell for each in findings if each.severity != Severity.NOTE)}
    unmade = {
        (each.check, each.cell): each for each in skipped if each.state == State.NOT_MADE and each.cell not in stopped
    }
    add_findings(outcome, [*findings, *unmade.values()] if is_strict else findings)
    return outcome


def _states(kind: Kind, skipped: Sequence[Skipped]) -> Iterator[StoredCheck]:
    for check in kind.calculator.checks:
        own = [each for each in skipped if each.check == check.code]
        if cells := list(dict.fromkeys(each.cell for each in own if each.state == State.NOT_MADE)):
            yield StoredCheck(code=check.code, state=State.NOT_MADE.value, cells=cells)
        elif own:
            evidence = i18n.in_every_language(own[0].message)
            yield StoredCheck(code=check.code, state=State.NOT_APPLICABLE.value, evidence=evidence)
        else:
            yield StoredCheck(code=check.code, state=State.MADE.value)


def outcome_of(kind: Kind, cells: Mapping[str, str], band: GuardBand | None = None) -> Outcome:
    """Return the outcome of the valid cells, ignoring what is wrong with the others."""
    return calculate(kind, validate(kind, cells), is_strict=False, band=band)


def add_findings(outcome: Outcome, findings: Iterable[Finding]) -> None:
    """Add findings to an outcome, keeping the gravest first."""
    every = [*outcome["findings"], *map(_stored, findings)]
    outcome["findings"] = sorted(every, key=lambda finding: list(Severity).index(Severity(finding["severity"])))


def _stored(finding: Finding) -> StoredFinding:
    found = StoredFinding(
        code=finding.code,
        severity=finding.severity.value,
        clause=finding.clause,
        cell=finding.cell,
        message=i18n.in_every_language(finding.message),
    )
    if finding.suggestion:
        found["suggestion"] = finding.suggestion
    return found


def _jsonable(node: Any) -> Any:
    match node:
        case Decimal():
            return float(node)
        case dict():
            return {name: _jsonable(item) for name, item in node.items()}
        case list() | tuple():
            return [_jsonable(item) for item in node]
        case date():
            return canonical(node)
        case _:
            return node


def published(kind: Kind, outcome: Outcome) -> dict[str, Any]:
    """Return an outcome in the shape of the calculation contract, in the active language."""
    return {
        "results": outcome["results"],
        "reported": nest(outcome["reported"]),
        "findings": [
            {**finding, "message": i18n.in_active_language(finding["message"])} for finding in outcome["findings"]
        ],
        "guidance": [i18n.in_active_language(texts) for texts in outcome["guidance"]],
        "checks": checks_in(kind, outcome),
    }


def checks_in(kind: Kind, outcome: Outcome) -> list[dict[str, Any]]:
    """Return each required check's state, in the active language. None is made until the readings are whole."""
    titles = {check.code: check.title for check in kind.calculator.checks}
    return [
        {
            "code": each["code"],
            "title": i18n.display(titles.get(each["code"], each["code"])),
            "state": each["state"],
            "cells": each.get("cells", []),
            "evidence": i18n.in_active_language(each["evidence"]) if "evidence" in each else "",
        }
        for each in outcome.get("checks", [])
    ]


def error_texts(problems: Mapping[str, Problem]) -> dict[str, list[str]]:
    return {path: [i18n.display(problem.message)] for path, problem in problems.items()}


def read_document(
    kind: Kind, document: Any, besides: Mapping[str, str] | None = None
) -> tuple[dict[str, str], Validated]:
    """Return a document's cells, and their validation. A value that has no place on the sheet is a problem too."""
    cells, misplaced = to_cells(kind.schema, document)
    cells |= besides or {}
    validated = validate(kind, cells)
    return cells, Validated(validated.readings, validated.problems | {each.cell: each for each in misplaced})


def check_reduced(kind: Kind, cells: Mapping[str, str]) -> None:
    """Refuse a rig's file that gives impossible values, as a wrong column or unit does."""
    for path, problem in validate(kind, cells).problems.items():
        if path in cells:
            message = _(
                "%(cell)s: %(problem)s Check the file's columns and units.",
                cell=lazy(kind.schema.describe, str)(path),
                problem=problem.message,
            )
            raise UnreadableError(message)
