"""Telling a figure that no test could have, as when it was typed in another unit."""

from decimal import Decimal

from apps.core import registry
from apps.core.cells import neighbour
from apps.core.comparing import RepeatLimit
from apps.core.kinds import Kind
from apps.core.links import Source
from apps.core.numbers import plain
from apps.quality.precision.pairing import compared_results
from apps.quality.uncertainty.combining import last_place
from apps.quality.uncertainty.scatter import Figure, Meaning

_LEAST_OF_PLACE = 0.1
_LEAST_PCT = 0.05
_LEAST_OF_STANDARD, _MOST_OF_STANDARD = 0.05, 5  # times the scatter that the standard's limit implies


def references(kind: Kind) -> dict[str, tuple[Kind, str]]:
    """Return the inputs that hold another test's measured result, each with that test and result."""
    links = ((path, each) for path, each in kind.schema.inputs.items() if isinstance(each, Source) and each.kind)
    return {
        neighbour(path, name): (source, result)
        for path, link in links
        for name, result in link.takes.items()
        if result in compared_results(source := registry.get(link.kind))
    }


def _as_figure(limit: RepeatLimit) -> Figure:
    return Figure(limit.result, plain(limit.most), Meaning.DIFFERENCE.value, "", limit.is_relative)


def standards_figure(kind: Kind, result: str) -> Figure | None:
    """Return the standard's limit on two results, if it holds for all the test's methods and technicians."""
    general = (each for each in kind.comparing.limits if not (each.where or each.is_for_one_technician))
    return next((_as_figure(each) for each in general if each.result == result), None)


def is_slip(kind: Kind, result: str, figure: Figure) -> bool:
    """Whether a figure is unbelievable, whatever the result's value."""
    deviation, field, standard = figure.at(100), kind.schema.results[result], standards_figure(kind, result)
    is_comparable = standard and standard.is_relative == figure.is_relative
    if standard and is_comparable and not _LEAST_OF_STANDARD <= deviation / standard.at(100) <= _MOST_OF_STANDARD:
        return True
    if figure.is_relative:
        return deviation < _LEAST_PCT
    if field.figures or callable(field.places):
        return not deviation
    return deviation < _LEAST_OF_PLACE * 10.0**-field.places


def is_slip_at(kind: Kind, result: str, figure: Figure, printed: str) -> bool:
    """Whether a figure is unbelievable beside this printed result."""
    value, standard = float(printed), standards_figure(kind, result)
    if standard and figure.at(value) > _MOST_OF_STANDARD * standard.at(value):
        return True
    return figure.at(value) < _LEAST_OF_PLACE * float(last_place(printed, kind.schema.results[result].figures))


def swamps(kind: Kind, result: str, expanded: str, printed: str) -> bool:
    """Whether U reaches zero, for a result that is never near it. A swell or an exponent may well be."""
    field = kind.schema.results[result]
    is_positive = field.unit in ("g/cm³", "kg/m³") or kind.comparing.by_point or (field.plausible or [0])[0] > 0
    return bool(is_positive) and Decimal(expanded) >= Decimal(printed)
