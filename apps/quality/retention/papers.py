"""The register of samples kept, and the record of a disposal or return."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.accounts.models import Station
from apps.core.errors import ConflictError
from apps.quality.retention import store
from apps.quality.retention.models import Disposal
from apps.reports.printing.papers import official_response, paper_response

MOST_PRINTED = 2000


def _shared_station(lines: list[store.Line]) -> Station | None:
    stations = {line.sample.station for line in lines}
    return stations.pop() if len(stations) == 1 else None


def register(samples: QuerySet[Any]) -> HttpResponse:
    """Print those of `store.real_samples` that have a record, by station and in the order of receipt."""
    recorded = samples.filter(keeping__isnull=False).order_by(F("station").asc(nulls_first=True), "pk")
    if len(lines := store.lines_of(recorded[: MOST_PRINTED + 1])) > MOST_PRINTED:
        message = _("The register prints %(most)s samples at most. Narrow the list by date.")
        raise ValidationError(message % {"most": MOST_PRINTED})
    context = {
        "lines": lines,
        "has_stations": len({line.sample.station_id for line in lines}) > 1,
        "has_places": any(line.keeping.place for line in lines),
        "has_disposals": any(line.disposal for line in lines),
    }
    return paper_response("retention/register.html", context, "samples-kept.pdf", _shared_station(lines))


def lines_in(disposal: Disposal) -> list[store.Line]:
    return store.lines_of(store.real_samples().filter(keeping__disposal=disposal).order_by("pk"))


def record(disposal: Disposal) -> HttpResponse:
    if not (lines := lines_in(disposal)):
        raise ConflictError(_("This record has been taken back."))
    context = {
        "disposal": disposal,
        "lines": lines,
        "client": lines[0].sample.project.client,
        "has_places": any(line.keeping.place for line in lines),
    }
    return official_response("retention/record.html", context, f"disposal-{disposal.pk}.pdf", _shared_station(lines))
