from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import MAIN_OFFICE
from apps.quality.retention import store
from apps.tables.writing import as_xlsx


def _row(line: store.Line) -> list[Any]:
    sample, gone = line.sample, line.disposal
    return [
        *(sample.number, sample.material, str(sample.project), str(sample.station or MAIN_OFFICE), sample.received_on),
        *(line.keeping.place, line.until, str(line.state.label)),
        *((gone.done_on, str(gone.by), gone.how, gone.early_because) if gone else ()),
    ]


def files(first: date, last: date) -> Iterator[tuple[str, bytes]]:
    """Yield the register of the samples that were in store at any time in the period."""
    recorded = store.real_samples().filter(keeping__isnull=False, received_on__lte=last)
    if lines := store.lines_of(recorded.exclude(keeping__disposal__done_on__lt=first).order_by("pk")):
        heading = [
            *(_("Sample"), _("Material"), _("Project"), _("Station"), _("Received")),
            *(_("Place in store"), _("Keep until"), _("Status")),
            *(_("Date"), _("Done by"), _("How, or to whom"), _("Reason")),
        ]
        yield "samples-kept.xlsx", as_xlsx([heading, *map(_row, lines)], [20] * len(heading))
