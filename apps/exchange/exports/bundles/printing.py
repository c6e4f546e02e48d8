"""Printing the registers and other long tables a part at a time, since the renderer holds all that it is given."""

import gc
from collections.abc import Callable, Iterable
from io import BytesIO
from itertools import islice
from typing import Any, BinaryIO

from django.db.models import Q, QuerySet
from django.template.loader import render_to_string

from apps.core.bulk import streamed
from apps.exchange.exports.bundles.binder import Binder
from apps.exchange.exports.models import Bundle
from apps.reports.models import Report
from apps.reports.printing import pdf
from apps.reports.printing.papers import paper_context
from apps.sheets.models import samples_for_lists

_ROWS_AT_ONCE = 250


def print_table(
    binder: Binder, template: str, rows: Iterable[Any], count: int, progress: Callable[[float], None], **context: Any
) -> list[int]:
    """Render the rows into `binder`, and return the object numbers of their pages."""
    pages, remaining = list[int](), iter(rows)
    context |= paper_context() | {"count": count}
    for start in range(0, max(count, 1), _ROWS_AT_ONCE):
        part = {"rows": list(islice(remaining, _ROWS_AT_ONCE)), "start": start, "first_page": len(pages) + 1}
        html = render_to_string(template, context | part | {"is_last": start + _ROWS_AT_ONCE >= count})
        pages += binder.add(BytesIO(pdf.render(html)))
        gc.collect()  # a laid-out document is full of cycles
        progress(start / max(count, 1))
    return pages


def _write_register(
    bundle: Bundle, file: BinaryIO, progress: Callable[[float], None], template: str, rows: QuerySet[Any], **columns: Q
) -> None:
    """Write a register. Each of `columns` is printed only if some row meets its condition."""
    binder = Binder(file)
    rows = (rows.filter(project=bundle.project) if bundle.project else rows).select_related("project__client")
    has = {name: rows.filter(condition).exists() for name, condition in columns.items()}
    binder.finish([], print_table(binder, template, streamed(rows), rows.count(), progress, bundle=bundle, has=has))


def write_sample_register(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    samples = samples_for_lists().filter(received_on__range=(bundle.first_day, bundle.last_day))
    columns = {
        "place": ~Q(chainage_m=None, position="", borehole="", depth_from_m=None, depth_to_m=None),
        "condition": ~Q(condition=""),
        "due": ~Q(due_on=None),
    }
    template = "exchange/exports/pdf/samples.html"
    _write_register(bundle, file, progress, template, samples.order_by("received_on", "pk"), **columns)


def write_report_register(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    reports = (
        Report.objects.for_registers().with_names().filter(issued_at__date__range=(bundle.first_day, bundle.last_day))
    )
    reports = reports.select_related("issued_by").prefetch_related("deliveries__mails")
    template = "exchange/exports/pdf/reports.html"
    _write_register(bundle, file, progress, template, reports.order_by("pk"), deliveries=Q(deliveries__isnull=False))
