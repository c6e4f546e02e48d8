"""Exporting 100,000 field points, against writing the same rows with openpyxl, and its peak memory."""

import csv
import os
from decimal import Decimal
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from django.db import connection, transaction
from django.http import QueryDict
from openpyxl import Workbook

from apps.accounts.models import User
from apps.audit import protection
from apps.core.dispatch import left_for_the_sweep
from apps.exchange.exports.result_tables import TABLES
from apps.exchange.exports.result_tables.selection import Selection
from apps.exchange.exports.tables import export_list
from apps.layers import field_sheets, services
from apps.samples.models import Layer, WorkItem
from apps.sheets.models import Sheet
from apps.sheets.services import entry
from benchmarks import seeding
from benchmarks.laboratory import Bench, scratch_database
from benchmarks.measuring import judge, judge_ratio, peak_mb, seconds

POINTS = int(os.environ.get("POINTS", 100_000))
LAYERS, ON_A_LAYER = 50, 10  # of the project that is copied; every tenth layer has a failure and its retest


def lay_a_road(bench: Bench, first_m: int = 0, lifts: int = 1) -> WorkItem:
    item = WorkItem.objects.create(project=bench.project(), name="Nền đắp", required_k_pct=Decimal(95))
    test = bench.approve(bench.fill(bench.sample(item.project, ["compaction"], source="Mỏ A").sheets.get(), example=1))
    reported = test.outcome["reported"]
    maximum, optimum = float(reported["max_dry_density_g_cm3"]), float(reported["optimum_moisture_pct"])

    def approve(sheet: Sheet, points: dict[int, float]) -> None:
        cells = {"density_method": "Bao cao su"}
        for index, (metres, k_pct) in enumerate(points.items()):
            moisture = round(optimum - metres % 23 / 10, 1)
            values = {"chainage": f"Km {metres // 1000}+{metres % 1000:03}", "moisture_pct": str(moisture)}
            values["wet_density_g_cm3"] = f"{maximum * k_pct * (100 + moisture) / 10_000:.3f}"
            cells |= {f"points.{index}.{name}": text for name, text in values.items()}
        entry.edit_cells(bench.technician, sheet, sheet.version, cells)
        bench.approve(sheet)

    for index in range(LAYERS):
        start, number = first_m + 200 * (index // lifts), index % lifts + 1
        layer = Layer(work_item=item, from_m=start, to_m=start + 200, number=number, compaction_test=test.pk)
        points = {start + 19 * at + 3: 96 + (index + 7 * at) % 21 / 10 for at in range(ON_A_LAYER)}
        approve(services.open_layer(bench.technician, layer), points | ({} if index % 10 else {start + 3: 93}))
        if not index % 10:
            services.retest(bench.technician, layer)
            approve(field_sheets.sheets_of(layer).latest("pk"), {start + 3: 97})
    return item


def _export(user: User, suffix: str) -> None:
    export_list(user, "points", suffix, QueryDict()).close()


def _write(rows: list[Any]) -> None:
    sheet = (book := Workbook(write_only=True)).create_sheet()
    for row in rows:
        sheet.append(row)
    with TemporaryFile() as file:
        book.save(file)


def run(folder: Path) -> None:
    with scratch_database(folder):
        with left_for_the_sweep(), transaction.atomic():
            lay_a_road(bench := Bench())
        protection.remove()
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM audit_entry")  # no export reads the history, which is slow to copy
        copies = POINTS // (LAYERS * ON_A_LAYER)
        exports = {suffix: partial(_export, bench.supervisor, suffix) for suffix in ("xlsx", "csv")}
        seeding.copy_project(range(1, copies // 10))
        small = {suffix: peak_mb(export) for suffix, export in exports.items()}
        seeding.copy_project(range(copies // 10, copies))
        for suffix, export in exports.items():
            large = peak_mb(export)
            detail = f"{large:.0f} MB against {small[suffix]:.0f} MB"
            judge(
                f"memory for {POINTS:,} points as {suffix}, against a tenth", large / small[suffix], 1.1, detail=detail
            )
        _heading, *rows = TABLES["points"].rows(Selection())
        assert len(rows) >= POINTS
        bare_s = seconds(partial(_write, [[None if value == "" else value for value in row] for row in rows]))
        judge_ratio(f"{len(rows):,} points as xlsx, against bare openpyxl", seconds(exports["xlsx"]), bare_s, 3)
        csv_s, bare_s = seconds(exports["csv"]), seconds(lambda: csv.writer(StringIO()).writerows(rows))
        print(f"     as CSV: {csv_s:.1f} s, most of it reading, against {bare_s:.1f} s for the csv module alone")
