"""The guard bands in the assessor's download."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.sheets.models import Sheet
from apps.tables.writing import ColumnHeading, as_xlsx


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    """Yield a table of the sheets that were approved with a guard band in the period, if there are any."""
    judged = Sheet.objects.filter(approved_at__date__range=(first, last), outcome__has_key="guard_band")
    rows: list[list[Any]] = [
        [
            *(str(sheet.approved_for), sheet.subject_code, str(sheet.kind.title), sheet.approved_at),
            *(sheet.outcome["guard_band"]["agreement"], Decimal(sheet.outcome["guard_band"]["multiple"])),
            sheet.kind.schema.results["verdict"].display(sheet.outcome["reported"].get("verdict", "")),
            sheet.get_status_display(),
        ]
        for sheet in judged.select_related("approved_for", "sample")
        .defer("snapshot")
        .order_by("approved_at")
        .iterator()
    ]
    if rows:
        headings = [_("Project"), _("Sample"), _("Test"), _("Approved"), _("Agreement"), _("Multiple of U")]
        headings += [_("Verdict"), _("Status")]
        yield "guard-bands.xlsx", as_xlsx([list(map(ColumnHeading, headings)), *rows], [36, 16, 24, 18, 36, 12, 24, 14])
