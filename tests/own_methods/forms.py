"""Methods for the tests of LabDat's rules, made from a few formulas with no file and no database."""

from types import SimpleNamespace

from django.utils import translation

from apps.core import evaluation
from apps.own_methods.definition import Definition, Input, Result
from apps.own_methods.kinds import kind_of
from apps.own_methods.workbook.addresses import Address
from apps.own_methods.workbook.program import Program


def _placed(sort, name, cells, options):
    cells = tuple(Address.parse(f"Form!{each}") for each in cells.split())
    return sort(**{"name": name, "label": name, "cells": cells, "is_per_specimen": len(cells) > 1} | options)


def reading(name, cells, **options):
    return _placed(Input, name, cells, options)


def result(name, cells, **options):
    return _placed(Result, name, cells, {"is_headline": " " not in cells} | options)


def method(cells, *quantities, **options):
    """Return a definition and its program. `cells` holds the formulas, and the readings of the proving copy."""
    cells = {Address.parse(f"Form!{at}"): held for at, held in cells.items()}
    formulas = {at: held for at, held in cells.items() if str(held).startswith("=")}
    constants = {at: held if isinstance(held, str) else float(held) for at, held in cells.items() if at not in formulas}
    inputs, results = (tuple(each for each in quantities if isinstance(each, sort)) for sort in (Input, Result))
    heading = {"title": "Test", "standard": "TCVN 1"} | options
    return Definition(inputs=inputs, results=results, **heading), Program(formulas, constants)


def losses(summary="=AVERAGE(B4:D4)", more=(), *, each="=100*(#2-#3)/#2", loss=(), mean=(), extra=(), **options):
    """Three specimens that lose 25, 26 and 24 % of their mass. In `each`, a hash stands for the column."""
    cells = {"B2": 5000, "C2": 5000, "D2": 5000, "B3": 3750, "C3": 3700, "D3": 3800, "B5": summary}
    cells |= {f"{column}4": each.replace("#", column) for column in "BCD"} | dict(more)
    return method(
        {at: held for at, held in cells.items() if held is not None},
        reading("before", "B2 C2 D2"),
        reading("after", "B3 C3 D3"),
        result("loss", "B4 C4 D4", **dict(loss)),
        result("mean", "B5", **dict(mean)),
        *extra,
        **options,
    )


def kind(definition, program, proofs=()):
    parts = {"definition": definition, "program": program, "program_json": None, "proofs": proofs}
    return kind_of(SimpleNamespace(method=SimpleNamespace(slug="own-test"), key="k", number=1, **parts))


def specimens(*pairs):
    """Return the cells of specimens of `losses`, each written as its two masses. A dash is a blank."""
    return {
        f"specimens.{index}.{name}": text
        for index, pair in enumerate(pairs)
        for name, text in zip(("before", "after"), pair.split(), strict=False)
        if text != "-"
    }


def sheet(made, cells, proofs=()):
    """Return what a stored sheet would show: its `reported`, `problems`, `findings` and their English `messages`."""
    validated = evaluation.validate(own := kind(*made, proofs), cells)
    outcome = evaluation.calculate(own, validated)
    with translation.override("en"):
        problems = evaluation.error_texts(validated.problems)
    return SimpleNamespace(
        reported=outcome["reported"],
        problems=problems,
        findings=[(each["code"], each["severity"], each["cell"]) for each in outcome["findings"]],
        messages=[each["message"]["en"] for each in outcome["findings"]],
        suggestions=[each["suggestion"] for each in outcome["findings"] if "suggestion" in each],
        checks={each["code"]: each["state"] for each in outcome["checks"]},
        outcome=outcome,
    )
