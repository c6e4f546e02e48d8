from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import MAIN_OFFICE
from apps.audit.models import Action, Entry
from apps.quality.retention import store
from apps.quality.retention.models import Keeping
from apps.tables.writing import as_xlsx


def _row(line: store.Line, day: date) -> list[Any]:
    sample, gone = line.sample, line.disposal
    return [
        *(sample.number, sample.material, str(sample.project), str(sample.station or MAIN_OFFICE), sample.received_on),
        *(line.keeping.place, line.until, str(line.state_on(day).label)),
        *((gone.done_on, str(gone.by), gone.how) if gone else [None] * 3),
        "; ".join(filter(None, [line.keeping.shortened_because, gone.early_because if gone else ""])),
    ]


def _in_store(first: date, last: date) -> list[Any]:
    """Return the period's samples as it left them, by taking back what was logged since. They are not to be saved."""
    recorded = store.real_samples().filter(keeping__isnull=False, received_on__lte=last)
    samples = {each.keeping.pk: each for each in recorded.exclude(keeping__disposal__done_on__lt=first).order_by("pk")}
    staying = {
        pk: e.keeping for pk, e in samples.items() if not e.keeping.disposal or e.keeping.disposal.done_on > last
    }
    for keeping in staying.values():
        keeping.disposal = None
    later = Entry.objects.filter(subject_type=Keeping._meta.label_lower, at__date__gt=last).order_by("-pk")
    for entry in (each for each in later if each.subject_id in staying):
        if entry.action == Action.CREATED:
            samples.pop(entry.subject_id, None)
        elif entry.field == "keep_until":
            staying[entry.subject_id].keep_until = date.fromisoformat(entry.old) if entry.old else None
        elif entry.field in ("place", "shortened_because"):
            setattr(staying[entry.subject_id], entry.field, entry.old)
    return list(samples.values())


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    """Yield the register of the samples that were in store at any time in the period, as on its last day."""
    if lines := store.lines_of(_in_store(first, last)):
        day = min(last, timezone.localdate())
        heading = [
            *(_("Sample"), _("Material"), _("Project"), _("Station"), _("Received")),
            *(_("Place in store"), _("Keep until"), _("Status")),
            *(_("Date"), _("Done by"), _("How, or to whom"), _("Reason")),
        ]
        yield "samples-kept.xlsx", as_xlsx([heading, *(_row(each, day) for each in lines)], [20] * len(heading))
