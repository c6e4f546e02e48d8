"""The budgets that were in force in a period, for the assessor's download."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.core.fields import Field
from apps.core.i18n import display
from apps.quality.uncertainty.models import Budget, State
from apps.quality.uncertainty.scatter import Meaning
from apps.quality.uncertainty.worked import method_of, worked
from apps.tables.writing import Heading, as_xlsx


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    budgets = Budget.objects.filter(approved_at__date__lte=last).exclude(ended_at__date__lt=first)
    for budget in budgets.select_related("approved_by").order_by("pk"):
        yield f"budget-{budget.pk}-{budget.kind_slug}.xlsx", as_xlsx(_rows(budget), [40, 36, 16, 14, 50, 12, 12, 40])


def _rows(budget: Budget) -> Iterator[list[Any]]:
    kind = budget.kind
    yield [Heading(budget)]
    yield [_("Approved"), str(budget.approved_by), budget.approved_at]
    if budget.ended_at:
        yield [budget.get_status_display(), budget.withdrawn_because, budget.ended_at]
    yield []
    headings = (_("Quantity"), _("What the figure is"), _("Figure"), _("Unit"), _("Where it comes from"))
    yield [*map(Heading, (*headings, _("From"), _("To"), _("Sheets")))]

    def stated(field: Field, meaning: object, value: str, is_relative: bool) -> list[Any]:
        return [
            str(field.label),
            str(meaning),
            Decimal(value),
            _("percent of its value") if is_relative else field.unit,
        ]

    for each in (one for one in budget.scatters if one.is_enough):
        yield [
            *stated(
                kind.schema.results[each.result], Meaning.STANDARD.label, each.standard_deviation, each.is_relative
            ),
            f"{_('Pairs')}: {each.pairs}. {method_of(kind, each.conditions)}",
            *(Decimal(each.low), Decimal(each.high), ", ".join(f"{one}/{other}" for one, other in each.sheets)),
        ]
    for fields, figures in ((kind.schema.results, budget.result_figures), (kind.schema.inputs, budget.input_figures)):
        for name, figure in figures.items():
            yield [*stated(fields[name], figure.wording, figure.value, figure.is_relative), figure.source]
    if budget.status == State.APPROVED:
        yield from _worked(budget)


def _worked(budget: Budget) -> Iterator[list[Any]]:
    if not (example := worked(budget)):
        return
    for table in example.tables:
        yield []
        yield [Heading(f"{example.sheet.subject_code} · {table.field.label_and_unit}"), table.printed]
        if table.estimate.reason:
            yield [display(table.estimate.reason)]
            continue
        yield [*map(Heading, (_("Input quantity"), _("Part"), _("Standard uncertainty"), f"{_('Share')} (%)"))]
        yield from ([each.input, each.part, each.standard, each.share_pct] for each in table.lines)
        yield [_("Combined"), None, table.standard]
        yield ["U (k = 2)", None, Decimal(table.estimate.expanded)]
