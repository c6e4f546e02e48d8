"""Years of records. One project is made through the services, and the database then copies it."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from random import Random
from typing import Any
from uuid import uuid4

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils import timezone

from apps.audit import chain, protection
from apps.audit.models import Entry
from apps.core import registry
from apps.core.dispatch import left_for_the_sweep
from apps.gateway.models import Reading
from apps.layers.services import open_layer
from apps.operations import protected
from apps.quality.nonconforming import services as nonconforming
from apps.quality.nonconforming.models import Nonconformity
from apps.reports.models import Report
from apps.reports.tasks import render_report
from apps.requests.models import LabRequest
from apps.requests.services import save_request
from apps.samples.models import Client, Layer, Project, Sample, WorkItem
from apps.sheets.models import Sheet
from apps.sheets.services import entry, lifecycle
from apps.stretches.models import Stretch
from apps.stretches.services import NUMBER_PREFIX, open_summary
from benchmarks.laboratory import Bench

PROJECT_SIZE = 100
KINDS = ("moisture", "compaction", "field-density")
ROWS_PER_SAMPLE = 20  # of history, and of readings

_STEP = 100_000  # between the ids of one copy and the next
_DATES = ("received_on", "due_on", "tested_on", "approved_at", "issued_at", "received_at", "taken_at", "scheduled_on")
_MATERIALS = ("Sét pha nâu đỏ", "Cát hạt trung", "Cấp phối đá dăm", "Đất đồi lẫn sỏi")


def seed(bench: Bench, samples: int, summaries: int = 0) -> None:
    """However long its past, the laboratory has the same work in hand. Each past project has that many `summaries`."""
    with left_for_the_sweep(), transaction.atomic():
        _finish_a_project(bench)
        _sum_up(bench, summaries)
    render_report(Report.objects.latest("pk").pk)
    chain.extend()
    protection.remove()
    Report.objects.update(file=Report.objects.latest("pk").file)
    copies = samples // PROJECT_SIZE
    # Seeded, so that a record has the same history at every size: an empty one takes a query less.
    entries = list(Entry.objects.order_by("pk").values_list("pk", flat=True))
    kept_entries = Random(0).sample(entries, ROWS_PER_SAMPLE * PROJECT_SIZE)
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM audit_entry WHERE id NOT IN ({', '.join(map(str, kept_entries))})")
    copy_project(range(1, copies - 1))
    protection.install(protected.rules())
    with transaction.atomic():
        _begin_a_project(bench)
        _record_complaints(bench, max(30, samples // 100))
    chain.extend()
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")


def copy_project(copies: range) -> None:
    """Have the database copy the first project's rows, each copy later than the one before."""
    with connection.cursor() as cursor:
        for copy in copies:
            with transaction.atomic():
                for model in _copied():
                    cursor.execute(*_copying(model, copy, days_ago=3650 * (copies.stop + 1 - copy) // 1000 + 40))
        for statement in connection.ops.sequence_reset_sql(no_style(), _copied()):
            cursor.execute(statement)


def _samples(bench: Bench, name: str) -> Iterator[Sample]:
    project = bench.project(name)
    for index in range(PROJECT_SIZE):
        details = {"material": _MATERIALS[index % 4], "source": f"Mỏ {index % 7}", "chainage_m": Decimal(50 * index)}
        day = timezone.localdate() + timedelta(days=index % 9 - 2)
        sample = bench.sample(project, KINDS, **details, due_on=day)
        plan = {"technician": bench.technician, "scheduled_on": day}
        save_request(bench.technician, request := LabRequest(project=project, tests=list(KINDS), **plan))
        request.sheets.set(sample.sheets.all())
        LabRequest.objects.filter(pk=request.pk).update(is_opened=True)
        yield sample


def _finish_a_project(bench: Bench) -> None:
    device = bench.balance()[0]
    for index, sample in enumerate(_samples(bench, "Quốc lộ mô phỏng")):
        moisture, compaction, field = sample.sheets.order_by("pk")
        bench.approve(bench.fill(moisture))
        bench.approve(bench.fill(compaction, example=1))
        bench.approve(bench.fill(field, source=compaction.pk))
        if index % 25 == 0:
            bench.approve(lifecycle.amend(bench.technician, compaction, "Simulated"))
        times = {"taken_at": timezone.now(), "received_at": timezone.now(), "clock_error_s": 0}
        placed = {"outcome": "placed", "sheet": moisture, "cell": "determinations.0.tin_g"}
        Reading.objects.bulk_create(
            Reading(device=device, uid=uuid4().hex, value="15.24", unit="g", stable=True, **times, **placed)
            for _ in range(ROWS_PER_SAMPLE)
        )


def _sum_up(bench: Bench, summaries: int) -> None:
    """Approve one layer, and a summary of each 20 m of it."""
    if not summaries:
        return
    test = Sheet.objects.filter(kind_slug="compaction", status="approved").latest("pk")
    item = WorkItem.objects.create(project=Project.objects.get(), name="Nền đắp", required_k_pct=Decimal(95))
    layer = Layer(work_item=item, from_m=0, to_m=20 * summaries, number=1, compaction_test=test.pk)
    sheet, cells = open_layer(bench.technician, layer), {"density_method": "Bao cao su", "equipment": "B0"}
    for index in range(summaries):
        point = {"chainage": f"Km 0+{20 * index + 10:03}", "wet_density_g_cm3": "1.990", "moisture_pct": "15"}
        cells |= {f"points.{index}.{name}": text for name, text in point.items()}
    entry.edit_cells(bench.technician, sheet, sheet.version, cells)
    bench.approve(sheet)
    for start in range(0, 20 * summaries, 20):
        bench.approve(open_summary(bench.technician, Stretch(work_item=item, from_m=start, to_m=start + 20)))


def _begin_a_project(bench: Bench) -> None:
    for index, sample in enumerate(_samples(bench, "Đường vành đai mô phỏng")):
        if index % 10 == 0:
            wanted_on = timezone.localdate() + timedelta(days=index % 3 - 1)
            save_request(bench.technician, LabRequest(project=sample.project, tests=["moisture"], wanted_on=wanted_on))
        for sheet in sample.sheets.filter(kind_slug__in=KINDS[: index % 3]):
            bench.fill(sheet)
            if index % 2:
                bench.submit(sheet)


def _record_complaints(bench: Bench, count: int) -> None:
    """Add records of non-conforming work, of which the last three are still open."""
    texts = {"description": "Simulated", "cause": "Simulated", "action": "Simulated"}
    for left in reversed(range(count)):
        nonconforming.save_record(bench.supervisor, record := Nonconformity(**texts))
        if left >= 3:
            nonconforming.close(bench.supervisor, record, record.version)


def _copied() -> list[Any]:
    methods = {registry.get(slug).storage.data_model._meta.app_label for slug in KINDS}
    return [
        *(Client, Project, WorkItem, Layer, Sample, Report, Report.sheets.through, Entry, Reading),
        *(LabRequest, LabRequest.sheets.through),
        *(
            model
            for label in ("sheets", "stretches", *methods)
            for model in apps.get_app_config(label).get_models(True)
        ),
    ]


def _copying(model: Any, copy: int, days_ago: int) -> tuple[str, list[Any]]:
    """The statement that makes one more copy of the first project's rows."""
    offset, moment, year = copy * _STEP, timezone.now() - timedelta(days=days_ago), timezone.localdate().year
    renumbered = f"replace(replace({{}}, '/{year}/', '/{copy}/'), 'm{year % 100}-', 'm{copy}x-')"
    expressions = {name: f"{name} + {offset}" for name in ("position", "subject_id") if model is Entry} | {
        "number": renumbered.replace("'m", "'M").replace("x-", "X-").format("number"),
        "search_text": renumbered.format("search_text") + f" || ' goi{copy}x'" * (model is Project),
        "token": f"'{copy}-' || id",
        "uid": f"'{copy}-' || id",
    }
    if model is LabRequest:
        expressions["number"] = f"'YC{copy}X-' || id"
    if model is Sample:  # a summary's number has no year
        expressions["number"] = f"replace({expressions['number']}, '{NUMBER_PREFIX}', '{NUMBER_PREFIX}{copy}X')"
    columns, values, parameters = [], [], []
    for field in model._meta.fields:
        columns.append(column := connection.ops.quote_name(field.column))
        if field.primary_key or field.related_model in _copied():
            values.append(f"{column} + {offset}")
        elif field.name in _DATES:
            values.append("%s")
            parameters.append(field.get_db_prep_save(moment, connection))
        else:
            values.append(expressions.get(field.name, column))
    table, key = model._meta.db_table, model._meta.pk.column
    rows = f"SELECT {', '.join(values)} FROM {table} WHERE {key} < {_STEP} ORDER BY {key}"
    return f"INSERT INTO {table} ({', '.join(columns)}) {rows}", parameters


def census() -> str:
    counts = {"samples": Sample, "sheets": Sheet, "reports": Report, "history rows": Entry, "readings": Reading}
    return ", ".join(f"{model._default_manager.count():,} {name}" for name, model in counts.items())
