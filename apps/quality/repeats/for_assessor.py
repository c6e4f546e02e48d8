"""The plans, and the repeats that were opened in a period."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.quality.repeats.doubts import doubts_about
from apps.quality.repeats.models import Plan
from apps.quality.repeats.services import all_repeats
from apps.sheets.models import SheetQuerySet, Status
from apps.tables import writing


def _rows(repeats: SheetQuerySet) -> Iterator[list[Any]]:
    people = [_("First test by"), _("Assigned to"), _("Repeated by")]
    yield [_("Opened on"), _("Sample"), _("Test"), *people, _("Status"), _("Remarks")]
    for each in repeats.for_lists().prefetch_related("repeat_of__contributors").order_by("pk"):
        people = [each.repeat_of.testers if each.repeat_of else "", str(each.assignee or ""), each.testers]
        remarks = each.status_reason if each.status == Status.VOID else " ".join(doubts_about(each))
        yield [each.created_at, each.subject_code, str(each.kind.title), *people, each.get_status_display(), remarks]


def _workbook(rows: writing.Rows) -> bytes:
    return writing.as_xlsx(rows, [24] * 8)


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    if plans := [[str(each), each.every] for each in Plan.objects.filter(is_active=True)]:
        yield "repeat-plans.xlsx", _workbook([[_("Test"), _("One in every")], *plans])
    if (repeats := all_repeats().filter(created_at__date__range=(first, last))).exists():
        yield "repeats.xlsx", _workbook(_rows(repeats))
