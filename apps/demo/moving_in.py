"""The simulated laboratory's old workbooks, brought in through the import."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from io import BytesIO
from math import sin
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from openpyxl import Workbook

from apps.accounts.models import User
from apps.core import registry
from apps.core.chainage import format_chainage
from apps.exchange.imports import services, tasks
from apps.exchange.imports.models import Import, Subject
from apps.samples.models import WorkItem
from apps.tables.writing import csv_chunks

_SOURCE = "Mỏ đất số 2 (mô phỏng)"


def _day(days_ago: int) -> Any:
    return timezone.localdate() - timedelta(days=days_ago)


def _proctors(work_item: str) -> Iterator[list[Any]]:
    yield ["number", "work_item", "material", "source", "tested_on", "method", "Độ ẩm tối ưu", "max_dry_density_g_cm3"]
    for turn in range(14):
        odd = turn == 9
        peak = [
            Decimal(f"{15.2 + 0.6 * sin(2.1 * turn) + 4 * odd:.1f}"),
            Decimal(f"{1.78 - 0.02 * sin(2.1 * turn) - 0.13 * odd:.2f}"),
        ]
        yield [f"CU-{turn + 1:03}", work_item, "Sét pha", _SOURCE, _day(200 - 12 * turn), "I-A", *peak]


def _field_tests(work_item: str) -> Iterator[list[Any]]:
    yield [
        *("number", "work_item", "material", "tested_on", "method", "max_dry_density_g_cm3", "required_k_pct"),
        *("points.*.chainage", "layer", "wet_density_g_cm3", "moisture_pct"),
    ]
    spots = [
        (f"CU-1{step // 6:02}", 90 - 5 * (step // 6), step, 97.4 + 1.6 * sin(1.7 * step) - 5 * (step in (7, 19)))
        for step in range(24)
    ]
    for number, days_ago, step, k_pct in [*spots, ("CU-110", 60, 7, 96.8)]:
        point = [format_chainage(Decimal(73_000 + 150 * step)), "3", Decimal(f"{1.78 * k_pct / 100 * 1.15:.3f}"), 15]
        yield [number, work_item, "Sét pha", _day(days_ago), "I-A", Decimal("1.78"), 95, *point]


def _register(work_item: WorkItem, borehole: str) -> bytes:
    """Return a realistic register: merged cells, two heading rows, dittos, a hidden row, a total and signatures."""
    book, file, project = Workbook(), BytesIO(), work_item.project
    sheet, received = book.worksheets[0], f"{_day(30):%d.%m.%y}"
    for row in (
        ["SỔ NHẬN MẪU (số liệu mô phỏng)"],
        ["STT", "Công trình", "Ký hiệu mẫu", "Loại vật liệu", "Độ sâu (m)", "Ngày", None, "Màu sắc", "Chỉ tiêu"],
        [*[None] * 5, "Lấy mẫu", "Gửi mẫu"],
        [f"Hạng mục: {work_item.name}"],
        [
            1,
            project.name,
            f"{borehole}-1",
            "Sét pha",
            "1,5 ÷ 1,7",
            _day(31),
            received,
            "Nâu đỏ",
            "Giới hạn chảy, giới hạn dẻo, độ ẩm",
        ],
        [2, None, f"{borehole}-2", "nt", "3,0 ÷ 3,2", None, None, "Nâu vàng", "nt"],
        [3, None, f"{borehole}-3", "Cát pha", "4,5 ÷ 4,7", None, None, "Xám", "Thành phần hạt"],
        [4, None, f"{borehole}-4 (hủy)", "Cát pha", "6,0 ÷ 6,2"],
        ["Tổng cộng", None, 3],
        [None, "Người lập", None, None, None, "Trưởng phòng"],
    ):
        sheet.append(row)
    for cells in ("A1:I1", "F2:G2", "A4:I4", "B5:B8", "F5:F8", "G5:G8", *(f"{each}2:{each}3" for each in "ABCDEHI")):
        sheet.merge_cells(cells)
    sheet.row_dimensions[8].hidden = True
    book.save(file)
    return file.getvalue()


def bring_register(technician: User, work_item: WorkItem, borehole: str) -> Import:
    """Upload the register of a borehole's samples, which then waits at its preview."""
    register = SimpleUploadedFile("so-nhan-mau-mo-phong.xlsx", _register(work_item, borehole))
    return services.start_import(technician, Subject.SAMPLES, register)


def import_old_results(technician: User, work_item: WorkItem) -> None:
    """Import old results, and leave a register waiting at its preview."""
    tasks.run_import(bring_register(technician, work_item, "HK1").pk)
    for slug, rows in (("compaction", _proctors), ("field-density", _field_tests)):
        file = SimpleUploadedFile(f"{slug}-mo-phong.csv", b"".join(csv_chunks(rows(work_item.name))))
        job = services.start_import(technician, Subject.RESULTS, file, work_item.project, registry.get(slug))
        tasks.run_import(job.pk)
        services.confirm_import(technician, job)
        tasks.run_import(job.pk)
