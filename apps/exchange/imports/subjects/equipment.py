"""The lists of equipment and of tins. A code that the register has already is brought up to date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import MAIN_OFFICE
from apps.accounts.stations import if_open, settle_station
from apps.audit import services as audit
from apps.core.i18n import display
from apps.core.messages import phrase
from apps.equipment.categories import Category, Schedule, usual_schedule
from apps.equipment.models import UNCERTAINTY_FIELDS, Calibration, Equipment, RegisterKey, ServiceChange, register_key
from apps.exchange.imports.models import Import, Subject
from apps.exchange.imports.plan import Changes, Defaults, Plan, first_rows
from apps.exchange.imports.reading.book import Book, Page
from apps.exchange.imports.reading.columns import Column, column_of
from apps.exchange.imports.reading.questions import Difference
from apps.exchange.imports.reading.record import Record
from apps.exchange.imports.reading.register import Register
from apps.exchange.imports.storing import store_equipment
from apps.exchange.imports.subjects.equipment_categories import CATEGORY_WORDS, category_of
from apps.exchange.imports.subjects.equipment_cells import (
    STATE,
    read_interval,
    read_range,
    state_change,
    unify_units,
    with_accuracy,
)
from apps.exchange.imports.subjects.stations import station_columns, stations_by_key
from apps.exchange.imports.subjects.tin_masses import ask_about_odd_masses
from apps.tables.rows import Row

own = partial(column_of, Equipment)
of_calibration = partial(column_of, Calibration)

_CODE = ("Mã thiết bị", "Mã số", "Mã số thiết bị", "Mã hiệu", "Mã quản lý", "Số hiệu", "Ký hiệu", "Number")
_DONE_ON = (
    *("Ngày kiểm định", "Ngày hiệu chuẩn gần nhất", "Ngày hiệu chuẩn/kiểm định", "Calibration date"),
    *("Hiệu chuẩn lần cuối", "Hiệu chuẩn gần nhất", "Kiểm định lần cuối", "Last calibration"),
)
_VALID_UNTIL = (
    *("Hạn hiệu chuẩn", "Hạn kiểm định", "Hạn hiệu chuẩn/kiểm định", "Ngày hết hạn", "Ngày hết hạn hiệu chuẩn"),
    *("Hết hạn", "Hiệu lực đến", "Thời hạn hiệu chuẩn", "Ngày hiệu chuẩn tiếp theo", "Ngày hiệu chuẩn kế tiếp"),
    *(
        "Hiệu chuẩn tiếp theo",
        "Hiệu chuẩn lại",
        "Ngày hiệu chuẩn lại",
        "Ngày đến hạn",
        "Calibration due",
        "Expiry date",
    ),
    *("Hiệu chuẩn lần tiếp theo", "Hiệu chuẩn lần sau", "Kiểm định lần tiếp theo"),
    *("Next calibration", "Due date", "Due"),
)

CODE = own("code", *_CODE, gettext_lazy("Tin number"), "tin_no")
CATEGORY = own("category", "Loại thiết bị", "Nhóm thiết bị", "Type", is_shared=True, words=CATEGORY_WORDS)
TARE = own("tare_g", gettext_lazy("Mass of tin"), gettext_lazy("Mass of mould"), "Khối lượng", "Mass", "Tare", "tin_g")
TIN_COLUMNS = [Column("code", gettext_lazy("Tin number"), CODE.field, (CODE.label, *CODE.aliases)), TARE]
COLUMNS = [
    *(
        CATEGORY,
        CODE,
        own("name", "Tên thiết bị"),
        own("make", "Model", "Hãng sản xuất", "Hãng SX", "Nhà sản xuất", "Nhà SX", "Kiểu"),
    ),
    *(own("serial", "Serial", "Số seri", "Số serial", "Số chế tạo"), own("unit", "Đơn vị đo", "Đơn vị tính")),
    own("range_from", "Phạm vi đo", "Dải đo", "Thang đo", "Range", upper="range_to", reader=read_range),
    own("range_to", reader=read_range),
    own("resolution", "Độ chia", "Độ chia nhỏ nhất", "Giá trị độ chia", "Vạch chia", reader=read_range),
    *(TARE, own("volume_cm3"), replace(own("kn_per_division", "Hệ số vòng lực", "Ring factor"), unit="kN")),
    own("calibration_days", "Chu kỳ kiểm định", "Chu kỳ", "Calibration interval", reader=read_interval),
    own("check_days", "Check interval", reader=read_interval),
    own("check_tests"),
    Column(
        "done_on",
        gettext_lazy("Date calibrated"),
        Calibration._meta.get_field("done_on"),
        ["calibrated_on", *_DONE_ON],
        is_shared=True,
    ),
    of_calibration("valid_until", *_VALID_UNTIL, is_shared=True),
    of_calibration(
        "done_by", "Đơn vị hiệu chuẩn", "Đơn vị HC", "Nơi hiệu chuẩn", "Nơi HC", "Đơn vị kiểm định", is_shared=True
    ),
    of_calibration("certificate_no", "Số chứng nhận", "Số GCN", "Giấy chứng nhận", "Số giấy hiệu chuẩn"),
]
UNCERTAINTY = [of_calibration(name) for name in UNCERTAINTY_FIELDS]
KNOWN = [
    *COLUMNS,
    *UNCERTAINTY,
    of_calibration("passed", "Kết quả", "Kết quả hiệu chuẩn", "Kết luận", "Đánh giá", "Result"),
    STATE,
]

_OF_CALIBRATION = ("done_on", "valid_until", "done_by", "certificate_no", "passed", *UNCERTAINTY_FIELDS)


@dataclass(frozen=True)
class _Update:
    """What one row does to an item of equipment."""

    item: Equipment
    former: dict[str, str | None]  # of the values that change
    calibration: Calibration | None
    withdrawal: ServiceChange | None

    @property
    def is_changed(self) -> bool:
        return not self.item.pk or bool(self.former)


def plan(job: Import, book: Book) -> Plan:
    are_tins = job.subject == Subject.TINS
    columns, needed = (TIN_COLUMNS, TIN_COLUMNS) if are_tins else (KNOWN, [CODE])
    columns = [*columns, *station_columns(stations := stations_by_key())]
    records = [
        record
        for page in book.read(lambda page: _records(page, with_accuracy(page, columns), needed))
        for record in page
    ]
    ask_about_odd_masses(records if are_tins else ())
    register = {item.register_key: item for item in Equipment.objects.all()}
    updates, seen, defaults = [], dict[RegisterKey, Record](), Defaults()
    for record in records:
        station = stations.get(record.values.get("station", ""), if_open(job.by.station))
        station_id = station.pk if station else None
        category = Category.TIN if are_tins else category_of(record, register, station_id, defaults)
        key = register_key(record.values.get("code", ""), category == Category.TIN, station_id)
        with record.checking():
            if key[0] and seen.setdefault(key, record) is not record:
                message = _("Row %(line)s has this code too.") % {"line": seen[key].where(record)}
                raise ValidationError({"code": message})
            if are_tins and "tare_g" not in record.values:
                raise ValidationError({"tare_g": _("This value is needed.")})
            item = register.get(key) or Equipment(category=category, station=station)
            if not item.pk:
                settle_station(job.by, item)
            elif "station" in record.values and item.station_id != station_id:
                raise ValidationError(
                    {"station": _("The register has this item at another place. Move it there first.")}
                )
            updates.append(update := _update_of(item, record))
            is_assumed = "station" not in record.values and (item.is_tin or not item.pk)
            defaults.add(_("station"), station or MAIN_OFFICE, bool(stations) and is_assumed)
            _add_defaults(defaults, update, record)
    news = [each for each in updates if each.is_changed or each.calibration]
    counts = {
        _("New items"): sum(not each.item.pk for each in updates),
        _("Items that change"): sum(bool(each.former) for each in updates),
        _("Calibrations"): sum(bool(each.calibration) for each in updates),
        _("Already in LabDat"): len(updates) - len(news),
    }
    replaces = [(each.item.pk, each.former) for each in updates if each.former]
    return Plan(counts, *first_rows(columns, records), partial(_apply, job, news) if news else None, defaults, replaces)


def _records(page: Page, columns: Sequence[Column], needed: Sequence[Column]) -> list[Record]:
    """Return the worksheet's records. A long list may run down it in blocks, side by side under the same headings."""
    whole = Register(page, columns)
    headings = whole.header().filled()
    named = [(at, column.name) for at, cell in headings if (column := whole.column_of(cell))]
    codes, names = [at for at, name in named if name == "code"], [name for _at, name in named]
    if len(codes) < 2 or len(names) == len(codes) or names != names[: len(names) // len(codes)] * len(codes):
        return whole.records(*needed)
    starts = [0, *(at - codes[0] + headings[0][0] for at in codes[1:])]
    records = []
    for start, end in zip(starts, [*starts[1:], whole.width], strict=True):
        rows = (Row(row.line, [""] * start + row.cells[start:end]) for row in page.grid.rows)
        block = replace(page, grid=replace(page.grid, rows=[row for row in rows if any(row.cells)]))
        records += Register(block, columns).records(*needed)
    return records


def _update_of(item: Equipment, record: Record) -> _Update:
    if item.pk and record.values.get("category", item.category) != item.category:
        raise ValidationError({"category": _("The register has this code in another category.")})
    if "range_to" not in record.places:  # "Range: 3000" is its upper end
        record.values = {name.replace("range_from", "range_to"): value for name, value in record.values.items()}
    unify_units(record, item)
    given = {name: value for name, value in record.values.items() if name not in (*_OF_CALIBRATION, "state", "station")}
    former: dict[str, str | None] = {}
    for name, value in given.items():
        if item.pk and name != "code" and (held := getattr(item, name)) != value:
            former[name] = None if held is None else str(held)
        if not (item.pk and name == "code"):
            setattr(item, name, value)
    audit.check(item)
    if (withdrawal := state_change(item, record)) and item.pk:
        former["state"] = item.state
    return _Update(item, former, _calibration(item, record), withdrawal)


def _calibration(item: Equipment, record: Record) -> Calibration | None:
    facts = {name: record.values[name] for name in _OF_CALIBRATION if name in record.values}
    if not facts:
        return None
    if "done_on" not in facts:
        raise ValidationError({"done_on": _("Give the date of the calibration.")})
    if "valid_until" not in record.places and record.unread_date:
        message = _("The column “%(name)s” has dates. Say whether the calibration ends then, or else leave it out.")
        raise ValidationError({"__all__": message % {"name": record.unread_date[:60]}})
    audit.check(calibration := Calibration(equipment=item, **{"passed": True} | facts))
    held = item.calibrations.not_withdrawn().filter(done_on=facts["done_on"]).first() if item.pk else None
    if held and any(getattr(held, name) != facts[name] for name in ("valid_until", "passed") if name in facts):
        message = _("The register has this calibration with another end or outcome. Withdraw that one first.")
        raise ValidationError({"done_on": message})
    for name in ("done_by", "certificate_no", *UNCERTAINTY_FIELDS) if held else ():
        if facts.get(name, was := getattr(held, name)) != was:
            remark = record.remark(str(record.columns[name].label), name)
            record.page.differences.append(Difference(remark, item.code, display(was or ""), display(facts[name])))
    return None if held else calibration


def _add_defaults(defaults: Defaults, update: _Update, record: Record) -> None:
    item, calibration = update.item, update.calibration
    defaults.add_supplied(record)
    is_usual = not item.pk and not any(getattr(item, name) for name in Schedule._fields)
    for name, count in usual_schedule(item.category)._asdict().items() if is_usual else ():
        defaults.add(own(name).label, count, bool(count))
    if calibration:
        defaults.add(_("outcome"), _("Pass"), "passed" not in record.values)
        defaults.add(_("valid until"), phrase("the end of the interval"), not calibration.valid_until)


def _apply(job: Import, updates: Sequence[_Update]) -> Changes:
    new = [each.item for each in updates if not each.item.pk]
    changed = [(each.item, each.former) for each in updates if each.former]
    calibrations = [each.calibration for each in updates if each.calibration]
    withdrawals = [each.withdrawal for each in updates if each.withdrawal]
    store_equipment(job, new, [item for item, _former in changed], calibrations, withdrawals)
    return Changes([*new, *calibrations, *withdrawals], [*changed])
