"""A method's plots of one row of its table against another."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from django.utils.text import Truncator, format_lazy
from django_stubs_ext import StrOrPromise

from apps.arithmetic.doubt.specimens import SpecimenTable
from apps.core.charts import Chart, Marker, Sketch, Stroke
from apps.core.findings import Finding, Trace
from apps.core.messages import UnreadableError
from apps.core.numbers import parse_decimal
from apps.own_methods.definition import SPECIMENS, Definition, Plot, Quantity
from apps.own_methods.schema import in_either_language, label_of


def charts_of(definition: Definition) -> list[Chart]:
    return [_chart(definition, plot, f"-{number}") for number, plot in enumerate(definition.plots, start=1)]


def _on_axis(quantity: Quantity) -> StrOrPromise:
    """Return its label, cut so that an axis has room for the unit."""
    vietnamese, english = (Truncator(each).chars(36) for each in (quantity.label, quantity.label_en))
    return in_either_language(vietnamese, english)


def _chart(definition: Definition, plot: Plot, suffix: str) -> Chart:
    rows = {each.name: each for each in (*definition.inputs, *definition.results)}
    x, y = rows[plot.x], rows[plot.y]

    def draw(sketch: Sketch) -> None:
        sketch.trace(f"points{suffix}", Stroke(), Marker(size=5))
        sketch.mark_doubts(suffix)
        sketch.x.is_logarithmic = plot.is_x_logarithmic
        sketch.name_axes(_on_axis(x), x.unit, _on_axis(y), y.unit)
        sketch.point_out(SPECIMENS, y.name, suffix=suffix, with_x=True)

    title = format_lazy("{} – {}", label_of(y), label_of(x))
    return Chart(f"plot{suffix}", title, f"points{suffix}", draw, printed_in=(3.55, 2.1))


def traces(
    definition: Definition, cells: Mapping[str, Any], left_out: Collection[int], findings: Iterable[Finding]
) -> dict[str, Trace]:
    """Return what the plots draw, from the readings and results in `cells`.

    Points are joined in the table's order, so that loading and unloading make a loop.
    """
    found: dict[str, Trace] = {}
    for number, plot in enumerate(definition.plots, start=1):
        plotted = {}
        for index in range(definition.specimen_count):
            x, y = (_number(cells.get(f"{SPECIMENS}.{index}.{name}")) for name in (plot.x, plot.y))
            if x is not None and y is not None and (x > 0 or not plot.is_x_logarithmic):
                plotted[index] = (x, y)
        kept = {index: point for index, point in plotted.items() if index not in left_out}
        found[f"points-{number}"] = list(kept.values())
        found |= SpecimenTable(SPECIMENS, kept).traces(plotted, findings, f"-{number}")
    return found


def _number(value: Any) -> float | None:
    with suppress(UnreadableError):  # a word, such as NP, has no point
        return None if value is None else float(parse_decimal(value) if isinstance(value, str) else value)
    return None
