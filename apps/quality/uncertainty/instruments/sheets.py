"""The instruments' part for a stored sheet, from the register as it was on the day of the test."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from apps.core import registry
from apps.core.cells import neighbour
from apps.core.links import Apparatus, Source
from apps.equipment.models import Calibration, Equipment
from apps.quality.uncertainty.instruments.cells import of_cells
from apps.quality.uncertainty.instruments.propagation import Propagated
from apps.quality.uncertainty.instruments.readers import Instrument
from apps.quality.uncertainty.instruments.slopes import Values
from apps.sheets.links.records import Links
from apps.sheets.models import Sheet
from apps.sheets.storage import Store


def of_sheet(
    sheet: Sheet, given: Values | None = None, *, results: Collection[str] | None = None
) -> dict[str, Propagated]:
    """Do as `of_cells` does, with the sheet's own cells and equipment."""
    links = _links(sheet)
    codes = {item.pk: item.code for item in links.equipment}
    sent_by = {cell: codes[each["equipment"]] for cell, each in links.measured.items() if each["equipment"] in codes}
    instruments, wanted = frozenset(as_on(links.day, links.equipment)), None if results is None else frozenset(results)
    held = (tuple(sorted(each.items())) for each in (links.cells, given or {}, sent_by))
    return _remembered(sheet.kind_slug, sheet.kind_key, instruments, wanted, *held)


@lru_cache(maxsize=128)  # a sheet under review is shown many times
def _remembered(
    slug: str, key: str, instruments: frozenset[Instrument], results: frozenset[str] | None, *held: Any
) -> dict[str, Propagated]:
    cells, given, sent_by = map(dict, held)
    by_code = sorted(instruments, key=lambda each: each.code)
    return of_cells(registry.get(slug, key), cells, by_code, given, results=results, sent_by=sent_by)


def sources_of(sheet: Sheet) -> dict[str, tuple[Sheet, str]]:
    """Return the sheet and the result that each cell was taken from, for a caller that knows their uncertainty."""
    links, found = _links(sheet), {}
    for cell, field in links.schema.sample_inputs.items():
        if cell in links.cells and isinstance(origin := links.origin_of(cell), Sheet):
            found[cell] = origin, field.from_sample or field.starts_from
    naming: list[tuple[str, Source | Apparatus]] = [*links.filled(Source), *links.filled(Apparatus)]
    for path, link in naming:
        for name, result in link.takes.items():
            if (source := links.sources.get(path)) and links.origin_of(cell := neighbour(path, name)) == source:
                found[cell] = source, result
    return {cell: (source, result) for cell, (source, result) in found.items() if result in source.outcome["reported"]}


def _links(sheet: Sheet) -> Links:
    return Links(sheet, sheet.snapshot["cells"] if sheet.snapshot else Store(sheet).read())


def as_on(day: date, items: Collection[Equipment]) -> Iterator[Instrument]:
    """Yield each item with the uncertainty of the calibration that was in force on `day`."""
    made = Calibration.objects.not_withdrawn().filter(kind=Calibration.Kind.CALIBRATION, done_on__lte=day)
    latest = {each.equipment_id: each for each in made.filter(equipment__in=list(items)).reverse()}
    for item in items:
        unit = item.measuring_unit
        yield Instrument(
            item.code,
            unit,
            resolution=_number(item.resolution),
            low=_number(item.range_from),
            high=_number(item.range_to),
            category=item.category,
            label=str(item),
            **_certified(item, latest.get(item.pk), day),
        )


def _certified(item: Equipment, calibration: Calibration | None, day: date) -> Mapping[str, Any]:
    if not (calibration and calibration.passed and calibration.coverage_factor):
        return {}
    by_interval = calibration.done_on + timedelta(item.calibration_days) if item.calibration_days else day
    if day > (calibration.valid_until or by_interval):
        return {}
    factor = float(calibration.coverage_factor)
    standard = Instrument("", calibration.unit).in_unit(_number(calibration.uncertainty), item.measuring_unit)
    if calibration.uncertainty and not standard:
        return {}  # the item has since been given the unit of another quantity
    share = _number(calibration.uncertainty_pct)
    return {"standard": standard and standard / factor, "relative": share and share / 100 / factor}


def _number(value: Decimal | None) -> float | None:
    return None if value is None else float(value)
