"""A simulated stretch of embankment, with layers in every state."""

import random
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image, ImageDraw

from apps.accounts.models import User
from apps.attachments.services import attach
from apps.core.chainage import format_chainage
from apps.layers import services
from apps.samples.models import Layer, Project, Side, WorkItem
from apps.samples.services import save_work_item
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from apps.sheets.storage import Store

WITNESS = "Kỹ sư tư vấn giám sát (mô phỏng)"

_OFFSETS = ("Trái", "Tim", "Phải")
_SOUND, _SOFT = (96.8, 97.5, 96.1), (96.4, 92.6, 97.0)  # K at each point


class Road:
    def __init__(self, technician: User, supervisor: User, project: Project, test: Sheet, cone: str) -> None:
        self.technician, self.supervisor, self.test, self.cone = technician, supervisor, test, cone
        self.item = WorkItem(project=project, name="Nền đắp K95", required_k_pct=Decimal(95), points_wanted=3)
        self.item.per_length_m, self.item.most_drier_pct, self.item.most_wetter_pct = map(Decimal, (200, 2, 2))
        self.chance = random.Random(15)

    def build(self) -> None:
        save_work_item(self.technician, self.item)
        first = self._open(76_000)
        self._approve(self._test(first, _SOUND, days_ago=6))
        second = services.open_next(self.technician, first)
        self._approve(self._test(second, _SOFT, days_ago=4))
        attach(self.technician, second, _photograph())
        self._approve(self._weigh(services.retest(self.technician, second), [97.2], days_ago=3))
        services.open_next(self.technician, second)
        self._approve(self._test(self._open(76_200), _SOFT, days_ago=1))
        self._approve(self._test(left := self._open(76_600, Side.LEFT), _SOUND, days_ago=2))
        self._test(services.open_next(self.technician, left), _SOUND, days_ago=0)

    def build_close_to_limit(self) -> None:
        """Lay one layer, with a point that only just reaches the required K."""
        save_work_item(self.technician, self.item)
        self._approve(self._test(self._open(400), (98.2, 95.4, 97.9), days_ago=2))

    def _open(self, from_m: int, side: Side = Side.WHOLE) -> Layer:
        layer = Layer(work_item=self.item, from_m=from_m, to_m=from_m + 200, number=1, side=side)
        layer.thickness_cm, layer.level_m, layer.compaction_test = Decimal(25), Decimal("4.35"), self.test.pk
        layer.witness = WITNESS
        layer.width_m = Decimal(12 if side == Side.WHOLE else 6)
        services.open_layer(self.technician, layer, {"cone_no": self.cone, "equipment": f"CAN-02, {self.cone}"})
        return layer

    def _test(self, layer: Layer, degrees: Sequence[float], days_ago: int) -> Sheet:
        sheet, cells = layer.samples.get().sheets.get(), {}
        for index, offset in enumerate(_OFFSETS):
            chainage_m = Decimal(layer.from_m or 0) + 20 + 60 * index + 10 * layer.number
            cells[f"points.{index}.chainage"] = format_chainage(chainage_m)
            cells[f"points.{index}.offset"] = offset if layer.side == Side.WHOLE else _OFFSETS[0]
        entry.edit_cells(self.technician, sheet, sheet.version, cells)
        return self._weigh(sheet, degrees, days_ago)

    def _weigh(self, sheet: Sheet, degrees: Sequence[float], days_ago: int) -> Sheet:
        weigh(self.technician, sheet, degrees, self.chance, tested_on=str(timezone.localdate() - timedelta(days_ago)))
        return sheet

    def _approve(self, sheet: Sheet) -> None:
        lifecycle.submit(self.technician, sheet, sheet.version)
        lifecycle.approve(self.supervisor, sheet, sheet.version)


def weigh(technician: User, sheet: Sheet, degrees: Sequence[float], chance: random.Random, **cells: str) -> None:
    """Fill in `cells`, and weighings that give these degrees of compaction."""
    known = Store(sheet).read()
    names = ("max_dry_density_g_cm3", "optimum_moisture_pct", "sand_density_g_cm3", "cone_sand_g")
    maximum, optimum, sand, cone_g = (float(known[name]) for name in names)
    for index, k_pct in enumerate(degrees):
        before_g, hole_cm3 = chance.randrange(7150, 7300, 5), chance.randrange(1900, 2100)
        moisture = round(optimum + chance.uniform(-1, 1), 1)
        weighed = {
            "sand_before_g": before_g,
            "sand_after_g": round(before_g - cone_g - sand * hole_cm3),
            "soil_g": round(hole_cm3 * maximum * k_pct / 100 * (1 + moisture / 100)),
            "moisture_pct": moisture,
        }
        cells |= {f"points.{index}.{name}": str(value) for name, value in weighed.items()}
    entry.edit_cells(technician, sheet, sheet.version, cells)


def _photograph() -> SimpleUploadedFile:
    picture, content = Image.new("RGB", (640, 480), "#a9744f"), BytesIO()
    drawing = ImageDraw.Draw(picture)
    drawing.rectangle((170, 90, 470, 390), fill="#8d969c")
    drawing.ellipse((240, 160, 400, 320), fill="#4a2f1d")
    drawing.text((320, 435), "SIMULATED", anchor="mm", font_size=36)
    picture.save(content, "JPEG")
    return SimpleUploadedFile("ho-dao-mo-phong.jpg", content.getvalue())
