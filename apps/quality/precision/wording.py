"""Scatter and runs, as pages, charts and the API put them."""

from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from apps.core.i18n import display, localize_number
from apps.core.kinds import Kind
from apps.core.numbers import beyond, in_powers, plain, significant
from apps.quality.precision.figures import Precision
from apps.quality.precision.limits import Judged
from apps.quality.precision.pairs import Pair
from apps.quality.precision.technicians import Run


def unit_of(unit: str, is_relative: bool) -> str:
    """Return the unit of a difference, so that a share of a result is never taken for points of a percentage."""
    if is_relative:
        return "% " + _("of the mean")
    return _("percentage points") if unit == "%" else unit


def figure(value: float | Decimal | None, figures: int = 2, *, is_signed: bool = False) -> str:
    """Return a float to so many significant figures, or a decimal with its own digits."""
    if value is None:
        return "—"
    number = value if isinstance(value, Decimal) else significant(value, figures) if value else Decimal(0)
    sign = "−" if number < 0 else "+" * (is_signed and number > 0)
    return sign + localize_number(in_powers(plain(abs(number))))


def difference_of(judged: Judged, difference: float) -> str:
    """Return a signed difference, with the digits that show it to be past its limit if it is."""
    size = significant(abs(difference), 3) if difference else Decimal(0)
    if judged.is_beyond_limit and judged.limit and size <= judged.limit:
        size = beyond(abs(difference), judged.limit, -int(size.as_tuple().exponent))
    return figure(-size if difference < 0 else size, is_signed=True)


def remarks_on(pair: Pair) -> list[str]:
    remarks = {_("One passes, the other fails"): pair.is_reversed, _("Not counted in s"): not pair.is_independent}
    return [words for words, applies in remarks.items() if applies]


def conditions_in_words(kind: Kind, conditions: Mapping[str, str]) -> str:
    cells = (
        (kind.schema.inputs[path], text) for path, text in conditions.items() if text and path in kind.schema.inputs
    )
    parts = (
        cell.wording(text) if cell.options else f"{cell.label} {localize_number(text)} {cell.unit}"
        for cell, text in cells
    )
    return " · ".join(str(each).strip() for each in parts)


def run_in_words(run: Run, precision: Precision) -> str:
    """Return a run as a sentence, whose gap is also in the chart's unit where that is not the unit of s."""
    gap = f"{figure(abs(run.mean_difference))} {unit_of(precision.field.unit, precision.is_relative)}".rstrip()
    if not precision.is_relative and any(each.is_relative for each in precision.judged):
        gap += f" ({figure(abs(run.mean_share))} {unit_of('', is_relative=True)})"
    above = _("%(name)s has been above %(others)s in all %(count)s repeats since %(day)s, by %(gap)s on average.")
    below = _("%(name)s has been below %(others)s in all %(count)s repeats since %(day)s, by %(gap)s on average.")
    return (above if run.mean_difference > 0 else below) % {
        "name": run.technician.name,
        "others": ", ".join(sorted(each.name for each in run.others)),
        "count": run.length,
        "day": display(run.since),
        "gap": gap,
    }
