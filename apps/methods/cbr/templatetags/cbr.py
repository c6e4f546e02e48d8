from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django import template

from apps.reports.printing.document import PrintedSheet, Quantity

register = template.Library()

_MOST_ACROSS = 12


class Loads(NamedTuple):
    """A table of the report: some penetrations, and the force at each for the moulds that were read at just these."""

    penetrations: Sequence[str]
    moulds: list[tuple[int, list[Quantity]]]


@register.filter
def usual_ratios(sheet: PrintedSheet) -> list[tuple[int, Quantity]]:
    """Return the CBR at each usual K, unless it would only repeat the one at the required K, uncertainty and all."""
    required = Decimal(sheet.quantity("required_k_pct").text or 0), str(sheet.quantity("cbr_at_required_pct"))
    ratios = [(k, sheet.quantity(f"cbr_at_{k}_pct")) for k in (95, 98, 100)]
    return [(k, ratio) for k, ratio in ratios if (Decimal(k), str(ratio)) != required]


@register.simple_tag
def loads_of(sheet: PrintedSheet) -> list[Loads]:
    """Return the load tables. Moulds that were read at the same penetrations share one."""
    tables: dict[tuple[str, ...], Loads] = {}
    for index, mould in enumerate(sheet.result.get("specimens", ())):
        if not (mould and "origin_mm" in mould):
            continue
        steps = [at for at, step in enumerate(mould["readings"]) if step]
        for run in (steps[start : start + _MOST_ACROSS] for start in range(0, len(steps), _MOST_ACROSS)):
            read_at = tuple(str(sheet.value["specimens"][index]["readings"][at]["penetration_mm"]) for at in run)
            forces = [mould["readings"][at]["force_kn"] for at in run]
            tables.setdefault(read_at, Loads(read_at, [])).moulds.append((index + 1, forces))
    return list(tables.values())
