from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.core.numbers import significant
from apps.quality.precision.figures import Precision, selected
from apps.quality.precision.models import ProficiencyTest
from apps.quality.precision.technicians import runs_in, shares_of
from apps.quality.precision.wording import conditions_in_words, remarks_on, run_in_words, unit_of
from apps.tables.writing import as_xlsx

Rows = Iterator[list[Any]]


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    """Yield the period's standard deviations, the pairs that they rest on, and its proficiency tests."""
    found = [each for each in selected("", first, last) if each.judged]
    tables = {"precision": _summary(found), "precision-pairs": _pairs(found), "proficiency-tests": _tests(first, last)}
    for name, table in tables.items():
        if len(rows := list(table)) > 1:
            yield f"{name}.xlsx", as_xlsx(rows, [22] * len(rows[0]))


def _number(value: float | None, figures: int = 3) -> Decimal | None:
    return None if value is None else significant(value, figures)


def _summary(found: Sequence[Precision]) -> Rows:
    groups = (_("All pairs"), _("One technician"), _("Between technicians"))
    columns = (f"{group}: {symbol}" for group in groups for symbol in "ns")
    yield [_("Test"), _("Result"), _("Technician"), _("Unit"), *columns, _("Mean difference"), _("Remarks")]
    for each in found:
        unit = unit_of(each.field.unit, each.is_relative)
        runs = {run.technician: run_in_words(run, each) for run in runs_in(each)}
        own = ((one.technician.name, one, one.mean_difference, runs.get(one.technician)) for one in shares_of(each))
        for name, scatter, mean, remark in [(_("All"), each, None, None), *own]:
            parts = (scatter, scatter.within, scatter.between)
            cells = (cell for part in parts for cell in (part.pairs, _number(part.standard_deviation)))
            yield [str(each.kind.title), str(each.field.label), name, unit, *cells, _number(mean), remark]


def _pairs(found: Sequence[Precision]) -> Rows:
    yield [
        *(_("Test"), _("Result"), _("Method"), _("Sample"), _("Date"), _("First result"), _("Technician")),
        *(_("Repeat result"), _("Technician"), _("Difference"), _("Limit"), _("Unit"), _("Source of the limit")),
        *(_("Out of limits"), _("Remarks")),
    ]
    for precision in found:
        kind, field = precision.kind, precision.field
        for each in precision.judged:
            pair = each.pair
            yield [
                *(str(kind.title), str(field.label_and_unit), conditions_in_words(kind, pair.conditions)),
                *(f"{pair.sample} {pair.place}".strip(), pair.day),
                *(
                    cell
                    for side in (pair.first, pair.second)
                    for cell in (_number(side.value, 5), side.technician.name)
                ),
                *(_number(each.difference, 4), each.limit, unit_of(field.unit, each.is_relative)),
                *(each.basis and str(each.basis.label), _("Yes") if each.is_out else None),
                "; ".join(remarks_on(pair)) or None,
            ]


def _tests(first: date, last: date) -> Rows:
    yield [
        *(_("Date"), _("Scheme"), _("Round"), _("Test"), _("Result"), _("Assigned value")),
        *(_("Standard deviation for assessment"), _("The laboratory's value"), "z", _("Verdict")),
        _("Reason for withdrawing"),
    ]
    for each in ProficiencyTest.objects.filter(tested_on__range=(first, last)).reverse():
        yield [
            *(each.tested_on, each.scheme, each.round, str(each.kind.title), str(each.field.label_and_unit)),
            *(each.assigned_value, each.standard_deviation, each.value, each.z_score),
            *(_("Withdrawn") if each.withdrawn_because else str(each.performance.label), each.withdrawn_because),
        ]
