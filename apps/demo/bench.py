"""Simulated work: every kind's examples, taken through the life cycle."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import count
from typing import Any

from django.utils import timezone

from apps.accounts.models import ReportLanguage, Station, User
from apps.core import registry
from apps.core.chainage import parse_chainage
from apps.core.fields import Choice, Date, canonical
from apps.core.kinds import Example, Kind
from apps.core.links import Apparatus, Source
from apps.demo import borrow_pit, own_methods, register
from apps.demo.moving_in import import_old_results
from apps.demo.progress import Stage, Tell
from apps.demo.road import Road
from apps.equipment.categories import Category
from apps.equipment.models import Equipment
from apps.equipment.services import save_equipment
from apps.reception.services import Arrival, receive
from apps.recordings import services as recordings
from apps.recordings.tasks import reduce_recording
from apps.reports.services import combine
from apps.rig_files.layouts import Plan
from apps.samples import services as samples
from apps.samples.models import Client, Project, Sample, WorkItem
from apps.sheets.links.own_tests import own_sources
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from apps.sheets.storage import Store
from apps.sheets.worksheet import Worksheet

QUARRY = "Mỏ vật liệu số 1 (mô phỏng)"


def day_before(days: int) -> date:
    return timezone.localdate() - timedelta(days=days)


def readings_of(kind: Kind, example: Example) -> dict[str, Any]:
    """Return the example's readings, with the standard that a new sheet would name if they name none."""
    standard = kind.default_cell and kind.schema.inputs[kind.default_cell].initial
    return {**({kind.default_cell: standard} if standard else {}), **example.readings}


class Bench:
    def __init__(self, technician: User, supervisor: User, administrator: User) -> None:
        self.technician, self.supervisor, self.administrator = technician, supervisor, administrator
        self.equipment = register.stock(supervisor)
        self.approved: dict[str, list[Sheet]] = {}
        self._serial = count(1)
        self.road = self._work_item(
            "Ban Quản lý dự án đường bộ (mô phỏng)",
            "Nâng cấp tuyến đường Km 70 – Km 82 (mô phỏng)",
            "Nền, móng đường",
            owner="Chủ đầu tư (mô phỏng)",
            contractor="Công ty Xây lắp (mô phỏng)",
            consultant="Công ty Tư vấn giám sát (mô phỏng)",
            co_signers=["consultant"],
        )
        self.approach = self._work_item(
            "Công ty Xây dựng cầu đường (mô phỏng)", "Đường dẫn cầu vượt sông (mô phỏng)", "Đất đắp đầu cầu"
        )

    def work(self, tell: Tell) -> None:
        """Do all the simulated work at the main office, and `tell` as each step begins."""
        stages: dict[Stage, list[Callable[[], object]]] = {
            Stage.APPROVED: [*(partial(self._approve_examples, kind) for kind in registry.built_in()), self._amend],
            Stage.OPEN: [
                *(partial(self._leave_open, kind, turn) for turn, kind in enumerate(registry.sample_kinds())),
                self._put_in_the_oven,
                self._put_to_soak,
            ],
            Stage.ROAD: [
                partial(import_old_results, self.technician, self.road),
                self._try_borrow_pit,
                lambda: self.road_in(self.road.project).build(),
                self.use_own_methods,
            ],
        }
        for stage, steps in stages.items():
            for done, step in enumerate(steps):
                tell(stage, done / len(steps))
                step()

    def _amend(self) -> None:
        """Amend a result that others used, which flags them, and a sheet in a combined report."""
        used = Sheet.objects.filter(dependants__kind_slug="field-density", kind_slug="compaction").latest("pk")
        weighed = {path: text for path, text in Store(used).read().items() if path.endswith(".wet_g")}
        corrected = {path: Decimal(text) + Decimal("0.2") for path, text in weighed.items()}
        for sheet, reason, cells in (
            (used, "Cân bị lệch điểm không khi cân đất ẩm.", corrected),
            (self.approved["moisture"][-1], "Bổ sung ghi chú về mẫu.", {"remarks": "Mẫu có lẫn ít rễ cây."}),
        ):
            amendment = lifecycle.amend(self.technician, sheet, reason)
            entry.edit_cells(self.technician, amendment, amendment.version, cells)
            self._approve(amendment)

    def road_in(self, project: Project) -> Road:
        test, cone = self.approved["compaction"][1].latest_approved, self.approved["sand-cone-calibration"][0]
        return Road(self.technician, self.supervisor, project, test, cone.subject_code)

    def _try_borrow_pit(self) -> None:
        work_item = borrow_pit.prepare(self.supervisor, self.approach.project)
        for days_ago, tests in enumerate(borrow_pit.samples(), start=9):  # the one that passes is the later
            kinds = [kind for kind, _example in tests]
            sample = self._received(kinds, tests[0][1], work_item, days_ago, borrow_pit.SOURCE)
            for sheet, (_kind, example) in zip(sample.sheets.order_by("pk"), tests, strict=True):
                self._approve(self._fill_in_turn(sheet, example), ReportLanguage.BILINGUAL)

    def use_own_methods(self) -> None:
        abrasion, plate = own_methods.adopt(self.administrator, self.supervisor)
        stone = replace(abrasion.examples.sheets[0], material=own_methods.STONE)
        work_item = own_methods.base_course(self.supervisor, self.approach.project, abrasion)
        sample = self._received([abrasion, registry.get("material")], stone, work_item, 7, QUARRY)
        self._approve(self._fill(sample.sheets.earliest("pk"), stone, {}), ReportLanguage.BILINGUAL)
        summary = sample.sheets.latest("pk")  # it has filled itself in
        entry.edit_cells(self.technician, summary, summary.version, {"tested_on": str(day_before(5))})
        self._approve(summary, ReportLanguage.BILINGUAL)
        subgrade = replace(plate.examples.sheets[0], material=own_methods.SUBGRADE)
        place = self._received([plate], subgrade, self.approach, 3, "")
        self._approve(self._fill(place.sheets.get(), subgrade, {}))

    def try_material(self, kind: Kind, example: Example, work_item: WorkItem, source: str) -> None:
        """Approve one test of a new sample from the source's stockpile. Its summary then judges it, and stays open."""
        taken: dict[str, Any] = {
            "chainage_m": None,
            "position": "Bãi tập kết",
            "mass_kg": "60",
            "stands_for_m3": "1000",
        }
        example = replace(example, soil={**example.soil, **taken})
        sample = self._received([kind, registry.get("material")], example, work_item, 3, source)
        self._approve(self._fill(sample.sheets.get(kind_slug=kind.slug), example, {}))

    def calibrate(self, kind: Kind, example: Example, balance: Equipment) -> None:
        """Register an item at the balance's station, and approve its calibration there."""
        sheet = self._fill(self._calibration(kind, example, balance.station), example, {})
        entry.edit_cells(self.technician, sheet, sheet.version, {"equipment": balance.code})
        self._approve(sheet)

    def _put_to_soak(self) -> None:
        kind = registry.get("cbr")
        sheet = self._requested(kind, kind.examples.sheets[0], self.approach, 5)
        soaked_at = canonical(timezone.now().replace(second=0, microsecond=0) - timedelta(hours=97))
        cells = {f"specimens.{index}.soaked_at": soaked_at for index in range(3)}
        entry.edit_cells(self.technician, sheet, sheet.version, cells)

    def _put_in_the_oven(self) -> None:
        kind = registry.get("moisture")
        sheet = self._requested(kind, kind.examples.sheets[1], self.approach, 1)
        entry.assign(self.supervisor, [sheet], self.technician)
        cells = {
            "soil": "clay",
            "equipment": "CAN-01, TS-01",
            "determinations.0.tin_no": "H31",
            "determinations.0.wet_g": "33.42",
            "dryings.0.started_at": canonical(timezone.now().replace(second=0, microsecond=0) - timedelta(hours=6)),
            "dryings.0.hours": "5",
        }
        entry.edit_cells(self.technician, sheet, sheet.version, cells)

    def _approve_examples(self, kind: Kind) -> list[Sheet]:
        """Issue a report for every example, in both languages by turns, after those of the kinds that it uses."""
        if kind.slug in self.approved:
            return self.approved[kind.slug]
        sheets = self.approved[kind.slug] = []
        for turn, example in enumerate(kind.examples.sheets):
            sheet = self._filled(kind, example, self.road, 12)
            self._approve(sheet, ReportLanguage.values[turn % 2])
            sheets.append(sheet)
        if kind.reporting.combinable:
            combine(self.supervisor, sheets, ReportLanguage.BILINGUAL)
        return sheets

    def _sources(self, kind: Kind, example: Example) -> dict[str, int]:
        found = {}
        for cell, index in example.sources.items():
            field: Any = kind.schema.input_at(cell)
            source = self._approve_examples(registry.get(field.kind))[index]
            found[cell] = (source.amendment or source).pk
        return found

    def _begun(self, kind: Kind, example: Example, days_ago: int) -> Sheet:
        days_ago = max([days_ago, *(1 + later.days for later in _days_into(kind, example).values())])
        return self._filled(kind, example, self.road if example.sources else self.approach, days_ago)

    def _filled(self, kind: Kind, example: Example, work_item: WorkItem, days_ago: int) -> Sheet:
        """Return a sheet filled from the example, after approving any test that it takes from its own sample."""
        if own := _own_tests(kind, example):
            sample = self._received([*(each for each, _example in own), kind], example, work_item, days_ago, QUARRY)
            *before, last = sample.sheets.order_by("pk")
            for sheet, (_kind, its_example) in zip(before, own, strict=True):
                self._approve(self._fill_in_turn(sheet, its_example))
            return self._fill_in_turn(last, example)
        sources = self._sources(kind, example)
        if kind.calibrates:
            return self._fill(self._calibration(kind, example), example, sources)
        return self._fill(self._requested(kind, example, work_item, days_ago), example, sources)

    def _fill_in_turn(self, sheet: Sheet, example: Example) -> Sheet:
        sheet = Sheet.objects.get(pk=sheet.pk)  # the approvals before it have filled some of it in
        inputs = sheet.kind.schema.inputs
        choices = {path: text for path, text in example.readings.items() if isinstance(inputs.get(path), Choice)}
        return self._fill(sheet, example, {path: int(pk) for path, pk in own_sources(sheet, choices).items()})

    def _leave_open(self, kind: Kind, turn: int) -> None:
        """Leave a submitted sheet and a draft. The first kinds also get a returned sheet and blank ones."""
        first, last = kind.examples.sheets[0], kind.examples.sheets[-1]
        waiting = self._begun(kind, last, days_ago=5)
        if kind.slug == "compaction":
            self._miscopy_and_correct(waiting, "points.2.mould_soil_g")
        self._submit(waiting)
        begun = self._begun(kind, first, days_ago=2)
        if turn == 0:
            self._submit(begun)
            lifecycle.send_back(self.supervisor, begun, "Đối chiếu lại số liệu cân với sổ ghi.")
        elif first.slip:
            entry.edit_cells(self.technician, begun, begun.version, first.slip)
        if turn < 2:
            self._requested(kind, first, self.approach, 0)

    def _miscopy_and_correct(self, sheet: Sheet, cell: str) -> None:
        """Make a slip too small for any check, have the supervisor return the sheet, and correct it."""
        weighed = Decimal(Store(sheet).read()[cell])
        entry.edit_cells(self.technician, sheet, sheet.version, {cell: weighed + 20})
        self._submit(sheet)
        lifecycle.send_back(self.supervisor, sheet, "Khối lượng cối + đất ở điểm 3 không khớp với sổ ghi.")
        entry.edit_cells(self.technician, sheet, sheet.version, {cell: weighed})

    def _work_item(self, client_name: str, project_name: str, name: str, **parties: Any) -> WorkItem:
        client = Client(name=client_name, address="Địa chỉ mô phỏng")
        samples.save_client(self.technician, client)
        project = Project(client=client, name=project_name, contract=f"{client.pk:02}/HĐTN", **parties)
        samples.save_project(self.technician, project)
        work_item = WorkItem(project=project, name=name, required_k_pct=Decimal(95))
        samples.save_work_item(self.technician, work_item)
        return work_item

    def _requested(self, kind: Kind, example: Example, work_item: WorkItem, days_ago: int) -> Sheet:
        return self._received([kind], example, work_item, days_ago, QUARRY).sheets.get()

    def _received(
        self, kinds: Sequence[Kind], example: Example, work_item: WorkItem, days_ago: int, source: str
    ) -> Sample:
        serial = next(self._serial)
        place: dict[str, Any] = {
            "chainage_m": Decimal(73_800 + 160 * serial),
            "position": "Trái" if serial % 2 else "Phải",
        }
        if points := [each["chainage"] for each in example.readings.get("points", []) if "chainage" in each]:
            place = {"chainage_m": parse_chainage(points[0]), "position": f"đến {points[-1]}"}
        sample = Sample(
            project=work_item.project,
            work_item=work_item,
            mark=f"M{serial}",
            material=example.material,
            source=source,
            condition="Đóng bao kín, còn nguyên nhãn",
            sampled_on=day_before(days_ago + 1),
            received_on=day_before(days_ago),
            due_on=day_before(min(days_ago - 7, 0) if serial % 8 else days_ago - 4),  # a few are urgent, and so late
            **{**place, **example.soil},
        )
        receive(self.technician, [Arrival(sample, kinds)])
        return sample

    def _calibration(self, kind: Kind, example: Example, station: Station | None = None) -> Sheet:
        item = Equipment(category=kind.calibrates, code=example.material, make="Thiết bị mô phỏng", station=station)
        save_equipment(self.supervisor, item)
        return entry.request_calibration(self.technician, item, kind)

    def _fill(self, sheet: Sheet, example: Example, sources: dict[str, int]) -> Sheet:
        tested_on = sheet.sample.received_on + timedelta(days=1) if sheet.sample else day_before(40)
        if sheet.kind.calculator.is_summary:  # it comes after the longest of its tests
            tested_on = min(tested_on + timedelta(days=5), timezone.localdate())
        readings = {
            **readings_of(sheet.kind, example),
            **{name: str(tested_on + later) for name, later in _days_into(sheet.kind, example).items()},
            "tested_on": str(tested_on),
            "equipment": ", ".join(item.code for item in self.equipment if _suits(item, sheet.kind, example)),
        }
        entry.replace_readings(self.technician, sheet, sheet.version, readings)
        entry.edit_cells(self.technician, sheet, sheet.version, sources)
        entry.edit_cells(self.technician, sheet, sheet.version, dict.fromkeys(_superfluous(sheet), ""))
        if example.record:
            self._drop(sheet, example.record().encode())
        return sheet

    def _drop(self, sheet: Sheet, content: bytes) -> None:
        recording = recordings.add(
            self.technician, sheet, f"mo-phong-{sheet.subject_code}.csv", len(content), [content]
        )
        recordings.confirm(self.technician, recording, Plan.from_json(recording.plan))
        reduce_recording(recording.pk)
        sheet.refresh_from_db()

    def _submit(self, sheet: Sheet) -> None:
        lifecycle.submit(self.technician, sheet, sheet.version)

    def _approve(self, sheet: Sheet, language: str = "") -> None:
        self._submit(sheet)
        lifecycle.approve(self.supervisor, sheet, sheet.version, language)


def _own_tests(kind: Kind, example: Example) -> list[tuple[Kind, Example]]:
    """Return the examples that this one names as tests of its own sample."""
    named = [(kind.schema.input_at(cell), index) for cell, index in example.sources.items()]
    kinds = [(registry.get(field.kind), index) for field, index in named if isinstance(field, Source) and field.own]
    return [(each, each.examples.sheets[index]) for each, index in kinds]


def _days_into(kind: Kind, example: Example) -> dict[str, timedelta]:
    """Return how long after the start of a test that lasts days each of its dates falls."""
    of_work = {name for name, field in kind.schema.inputs.items() if isinstance(field, Date) and field.follows_receipt}
    names = example.readings.keys() & of_work - {"tested_on"}
    days = {name: date.fromisoformat(example.readings[name]) for name in names}
    return {name: day - min(days.values()) for name, day in days.items()}


def _suits(item: Equipment, kind: Kind, example: Example) -> bool:
    """Whether the test uses such equipment, and in the size that the example has."""
    if item.category == Category.SAND_CONE and "density_method" in example.readings:
        return False
    wanted = {
        field.from_equipment: field.parse(str(example.readings[path])) if path in example.readings else None
        for path, field in kind.schema.inputs.items()
        if field.from_equipment.startswith(f"{item.category}.")
    }
    return item.category in kind.instruments.equipment and all(
        getattr(item, attribute.partition(".")[2]) == value for attribute, value in wanted.items()
    )


def _superfluous(sheet: Sheet) -> Sequence[str]:
    """Return the cells that an example types but the laboratory's records supply, and its notes on their origin."""
    links = Worksheet(sheet).links
    fields = [links.schema.input_at(path) for path in links.sources]
    notes = [field.otherwise for field in fields if isinstance(field, Source | Apparatus) and field.otherwise]
    return [*notes, *(path for path, supplied in links.supplied.items() if supplied.binding)]
