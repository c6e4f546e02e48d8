"""Whether a sheet names the register's instruments, and its tins and moulds weigh what they do there."""

from collections.abc import Iterator
from decimal import Decimal

from apps.accounts.models import MAIN_OFFICE
from apps.audit.models import Action, Entry
from apps.core import evaluation
from apps.core.cells import neighbour
from apps.core.checks import NOT_MADE_ENDING
from apps.core.fields import Number
from apps.core.findings import Finding, Outcome, Severity
from apps.core.guard_band import GuardBand
from apps.core.links import Apparatus
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.equipment.categories import ALWAYS_USED, ON_A_SCHEDULE, Category
from apps.equipment.models import Equipment
from apps.sheets.links.records import Links

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = Decimal("0.002"), Decimal("0.05")  # wear, and the balance's last digit


def findings(links: Links, outcome: Outcome) -> Iterator[Finding]:
    yield from _unnamed_findings(links)
    yield from _schedule_findings(links)
    yield from _station_findings(links)
    yield from _tin_findings(links)
    yield from _mass_findings(links, outcome)


def _station_findings(links: Links) -> Iterator[Finding]:
    """Flag another station's equipment. It is a deviation if the test may really have been made there.

    That is so if a bench test names nothing of its own station's, or if the other has tins of the same numbers.
    """
    sheet, items = links.sheet, [item for item in links.equipment if not item.is_tin]
    foreign = [item for item in items if item.station_id != sheet.station_id]
    if foreign and sheet.amends and sheet.amends.station_id == sheet.station_id:
        used = set(sheet.amends.instruments.all())  # these may have been moved since the test
        foreign = [item for item in foreign if item not in used]
    if not foreign:
        return
    tins = Equipment.objects.filter(
        category=Category.TIN, key__in=[each.key for each in links.equipment if each.is_tin]
    )
    has_namesakes = any(tins.filter(station=pk).exists() for pk in {item.station_id for item in foreign})
    is_doubtful = has_namesakes or (foreign == items and not sheet.kind.in_place)
    message = _(
        "%(codes)s is registered at %(place)s, and not at the place of this test. "
        "If the test was made there, change the sheet's place of test. If the item was moved, move it in the register.",
        codes=[item.code for item in foreign],
        place=[station.name if station else MAIN_OFFICE for station in dict.fromkeys(item.station for item in foreign)],
    )
    yield Finding("equipment_elsewhere", Severity.DEVIATION if is_doubtful else Severity.NOTE, "", message, "equipment")


def _tin_findings(links: Links) -> Iterator[Finding]:
    """Flag tares from the register for tin numbers typed by someone whose own station has other tins so numbered."""
    sheet, tares = links.sheet, links.tares
    tins = {
        path: item
        for path, field in links.filled(Apparatus)
        for cell in (neighbour(path, name) for name in field.copies)
        if (item := links.apparatus.get(path)) and cell in tares and links.cells.get(cell) == tares[cell]
    }
    namesakes = Equipment.objects.filter(category=Category.TIN, key__in={item.key for item in tins.values()})
    others = {(each.key, each.station_id): each for each in namesakes.exclude(station=sheet.station_id)}
    if not others:
        return
    entries = Entry.objects.about(*sheet.lineage()).filter(action=Action.CHANGED, field__in=tins, actor__isnull=False)
    typed_at = dict(entries.reverse().values_list("field", "actor__station"))  # by whoever typed each last
    doubtful = {
        path: other
        for path, item in tins.items()
        if path in typed_at and (other := others.get((item.key, typed_at[path]))) and other.tare_g != item.tare_g
    }
    if doubtful:
        places = dict.fromkeys(each.station for each in doubtful.values())
        message = _(
            "Tin %(codes)s has the mass registered at %(here)s, but was entered by someone of %(there)s, "
            "where that number is another tin. Change the sheet's place of test, or say whose tins were used.",
            codes=list(dict.fromkeys(each.code for each in doubtful.values())),
            here=sheet.station.name if sheet.station else MAIN_OFFICE,
            there=[station.name if station else MAIN_OFFICE for station in places],
        )
        yield Finding("tins_elsewhere", Severity.DEVIATION, "", message, next(iter(doubtful)))


def _unnamed_findings(links: Links) -> Iterator[Finding]:
    """Flag a sort of instrument that is not named, or an overdue one would pass once its code is left out."""
    if not links.listed_codes or links.sheet.kind.instruments.is_each_needed:  # then it is a problem instead
        return
    named = {item.category for item in links.equipment}
    unnamed = ALWAYS_USED.intersection(links.sheet.kind.instruments.equipment) - named
    registered = Equipment.objects.filter(category__in=unnamed).values_list("category", flat=True)
    if missing := [Category(each).label for each in sorted(set(registered))]:
        message = _(
            "Not checked: the calibration of equipment that is not named (%(sorts)s). Name it, or give a reason.",
            sorts=missing,
        )
        yield Finding(f"equipment{NOT_MADE_ENDING}", Severity.DEVIATION, "", message, "equipment")


def _schedule_findings(links: Links) -> Iterator[Finding]:
    """Flag an item that needs regular checks and has no interval, since it would never fall due."""
    scheduled = [item for item in links.equipment if item.category in ON_A_SCHEDULE]
    if codes := [item.code for item in scheduled if not (item.check_days and item.check_tests)]:
        message = _(
            "Not checked: the regular check of %(codes)s, which has no interval in the register. "
            "Set it there and record the check, or give a reason.",
            codes=codes,
        )
        yield Finding(f"schedule{NOT_MADE_ENDING}", Severity.DEVIATION, "", message, "equipment")


def _mass_findings(links: Links, outcome: Outcome) -> Iterator[Finding]:
    """Flag a value unlike the register's. It is a deviation if the register's would print another result."""
    left_out = tuple(f"{specimen}." for specimen in links.schema.left_out(links.cells))
    for path, field in links.filled(Apparatus):
        if not field.copies or path.startswith(left_out) or not (item := links.apparatus.get(path)):
            continue
        for name, attribute in field.copies.items():
            cell, registered = neighbour(path, name), getattr(item, attribute)
            quantity, typed = _number_at(links, cell)
            if quantity and registered is not None and _differs(typed, registered):
                message = _(
                    "%(code)s has %(typed)s %(unit)s on this sheet, and %(registered)s %(unit)s in the register. "
                    "Check its number, and weigh it again.",
                    code=item.code,
                    typed=typed,
                    registered=registered,
                    unit=quantity.unit,
                )
                meant = quantity.spell(registered)
                severity = Severity.DEVIATION if _prints_otherwise(links, outcome, {cell: meant}) else Severity.NOTE
                yield Finding("unlike_register", severity, "", message, cell, meant)


def _differs(typed: Decimal, registered: Decimal) -> bool:
    """Whether two values differ beyond wear. A ring's factor is too small to allow it a balance's last digit."""
    last_digit = ABSOLUTE_TOLERANCE if registered == 0 or registered > 2 else 0
    return abs(typed - registered) > max(last_digit, RELATIVE_TOLERANCE * registered)


def _number_at(links: Links, cell: str) -> tuple[Number | None, Decimal]:
    field = links.schema.input_at(cell)
    try:
        return (field, field.parse(links.cells.get(cell, ""))) if isinstance(field, Number) else (None, Decimal(0))
    except UnreadableError:
        return None, Decimal(0)


def _prints_otherwise(links: Links, outcome: Outcome, changes: dict[str, str]) -> bool:
    kind = links.sheet.kind
    other = evaluation.outcome_of(kind, {**links.cells, **changes}, GuardBand.of(outcome.get("guard_band")))["reported"]
    return any(other.get(path) != outcome["reported"].get(path) for path in kind.headline)
