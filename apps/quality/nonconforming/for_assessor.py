"""The records that were open at any time in a period: their register, their decisions, and each one's paper."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.quality.nonconforming import wording
from apps.quality.nonconforming.models import Nonconformity
from apps.quality.nonconforming.printing import record_response, standing_of
from apps.tables.writing import ColumnHeading, as_xlsx


def _table(widths: dict[str, int], rows: list[list[Any]]) -> bytes:
    return as_xlsx([[ColumnHeading(capfirst(each)) for each in widths], *rows], list(widths.values()))


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    records = Nonconformity.objects.filter(Q(closed_at=None) | Q(closed_at__date__gte=first), found_on__lte=last)
    if not (records := records.select_related("closed_by").order_by("pk")):
        return
    standings = {each: standing_of(each) for each in records}
    headings = {_("record number"): 14, _("day found"): 12, _("opened for"): 28, _("what happened"): 50}
    headings |= {
        _("root cause"): 50,
        _("corrective action"): 50,
        _("status"): 36,
        _("closed by"): 24,
        _("Closed on"): 17,
    }
    rows = [
        [
            *(each.number, each.found_on, each.get_origin_display(), each.description, each.cause, each.action),
            *(wording.status(each, len(standings[each].undecided)), each.closed_by, each.closed_at),
        ]
        for each in records
    ]
    yield "nonconforming-work.xlsx", _table(headings, rows)

    headings = {_("record number"): 14, _("Report"): 28, _("Decision"): 22, _("Remarks"): 50, _("Decided by"): 24}
    rows = []
    for record, (undecided, decided) in standings.items():
        rows += [[record, report, _("No decision yet")] for report in undecided]
        rows += [[record, report, each.get_outcome_display(), each.note, each.by, each.at] for report, each in decided]
    yield "nonconforming-decisions.xlsx", _table(headings | {_("Date"): 17}, rows)
    for record in records:
        yield f"nonconforming-{record.number}.pdf", record_response(record).content
