"""The lists of equipment and of tins. A code that the register has already is brought up to date."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.audit import services as audit
from apps.core.tables.grid import Grid
from apps.equipment import services
from apps.equipment.categories import Category
from apps.equipment.models import Calibration, Equipment, key_of
from apps.exchange.importing.plan import SHOWN_ROWS, Plan
from apps.exchange.importing.records import Column, Line, RecordTable, column_of
from apps.exchange.models import Import, Subject

own = partial(column_of, Equipment)

CODE = own("code", "Mã thiết bị", "Số hiệu", "Ký hiệu", "Number", gettext_lazy("Tin number"), "tin_no")
CATEGORY = own("category", "Loại thiết bị", "Type")
TARE = own("tare_g", gettext_lazy("Mass of tin"), gettext_lazy("Mass of mould"), "Khối lượng", "Mass", "Tare", "tin_g")
TIN_COLUMNS = [Column("code", gettext_lazy("Tin number"), CODE.field, (CODE.label, *CODE.aliases)), TARE]
COLUMNS = [
    *(CATEGORY, CODE, own("name", "Tên thiết bị"), own("make", "Model"), own("serial", "Serial")),
    *map(own, ("unit", "range_from", "range_to", "resolution")),
    *(TARE, own("volume_cm3"), *map(own, ("calibration_days", "check_days", "check_tests"))),
    Column("done_on", gettext_lazy("Date calibrated"), Calibration._meta.get_field("done_on"), ["calibrated_on"]),
    *(column_of(Calibration, name) for name in ("valid_until", "done_by", "certificate_no")),
]

_OF_CALIBRATION = ("done_on", "valid_until", "done_by", "certificate_no")


@dataclass(frozen=True)
class _Change:
    item: Equipment
    is_changed: bool
    calibration: Calibration | None


def plan(job: Import, grid: Grid) -> Plan:
    are_tins = job.subject == Subject.TINS
    columns = TIN_COLUMNS if are_tins else COLUMNS
    table = RecordTable(grid, columns)
    table.require(*(TIN_COLUMNS if are_tins else (CATEGORY, CODE)))
    register = {(item.is_tin, item.key): item for item in Equipment.objects.all()}
    lines, changes, seen = list(table.lines()), [], dict[tuple[bool, str], int]()
    for line in lines:
        category = Category.TIN if are_tins else line.values.get("category", "")
        key = (category == Category.TIN, key_of(line.values.get("code", "")))
        with table.checking(line):
            if key[1] and seen.setdefault(key, line.row.line) != line.row.line:
                raise ValidationError({"code": _("Row %(line)s has this code too.") % {"line": seen[key]}})
            if are_tins and "tare_g" not in line.values:
                raise ValidationError({"tare_g": _("This value is needed.")})
            changes.append(_change(register.get(key) or Equipment(category=category), line))
    news = [each for each in changes if each.is_changed or each.calibration]
    counts = {
        _("New items"): sum(not each.item.pk for each in changes),
        _("Items that change"): sum(bool(each.item.pk) and each.is_changed for each in changes),
        _("Calibrations"): sum(bool(each.calibration) for each in changes),
        _("Already in LabDat"): len(changes) - len(news),
    }
    shown = [column for column in columns if column.name in table.places]
    rows = [[column.wording(line.values) for column in shown] for line in lines[:SHOWN_ROWS]]
    return Plan(
        table.remarks, counts, [each.label for each in shown], rows, partial(_apply, job, news) if news else None
    )


def _change(item: Equipment, line: Line) -> _Change:
    if item.pk and line.values.get("category", item.category) != item.category:
        raise ValidationError({"category": _("The register has this code in another category.")})
    given = {name: value for name, value in line.values.items() if name not in _OF_CALIBRATION}
    is_changed = not item.pk or any(getattr(item, name) != value for name, value in given.items() if name != "code")
    for name, value in given.items():
        if not (item.pk and name == "code"):
            setattr(item, name, value)
    audit.check(item)
    facts = {name: line.values[name] for name in _OF_CALIBRATION if name in line.values}
    if facts and "done_on" not in facts:
        raise ValidationError({"done_on": _("Give the date of the calibration.")})
    if not facts or (item.pk and item.calibrations.standing().filter(done_on=facts["done_on"]).exists()):
        return _Change(item, is_changed, None)
    audit.check(calibration := Calibration(equipment=item, passed=True, **facts))
    return _Change(item, is_changed, calibration)


def _apply(job: Import, changes: Sequence[_Change]) -> None:
    for change in changes:
        services.save_equipment(job.by, change.item, job.reason)
        if change.calibration:
            change.calibration.equipment = change.item
            services.record_calibration(job.by, change.calibration, job.reason)
