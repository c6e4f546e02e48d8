"""The search box in the header, which finds records of every sort."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import registry
from apps.core.place_query import NEAR_M, parse_query
from apps.core.text import fold
from apps.equipment.models import Equipment
from apps.reports.filters import REPORT_SEARCH
from apps.reports.models import Report
from apps.samples.filters import PROJECT_SEARCH, SAMPLE_SEARCH
from apps.samples.finding import found_by
from apps.samples.models import Client, Layer, Project, Sample, WorkItem
from apps.sheets.finding import with_point_at
from apps.sheets.models import Sheet, samples_for_lists
from apps.web.filters import MAX_QUERY_LENGTH
from apps.web.searching import matching

SHOWN, SHOWN_AT_CHAINAGE = 10, 50

# Higher apps add to this in `ready()`: a sort of record, and a function that finds those at the place in a query.
place_sources: dict[str, Callable[[str], QuerySet[Any]]] = {}
word_sources: dict[str, Callable[[str], QuerySet[Any]]] = {}  # likewise, for those that have its words


def scanned_id(text: str) -> int | None:
    """Return the id of the sample whose label a hand scanner has typed as `text`."""
    match = re.fullmatch(r"https?://[^/\s]+/samples/([0-9]{1,15})/", text.strip())
    return int(match[1]) if match else None


def scanned_sample(query: str) -> Sample | None:
    return Sample.objects.filter(pk=pk).first() if (pk := scanned_id(query)) else None


def search(query: str) -> dict[str, QuerySet[Any]]:
    """Return the newest few records of each sort that have the words of `query`, or cover its place."""
    if len(query) > MAX_QUERY_LENGTH:
        raise ValidationError({"q": _("Use %(most)s characters at most.") % {"most": MAX_QUERY_LENGTH}})
    found: dict[str, QuerySet[Any]] = {
        "samples": found_by(samples_for_lists(with_verdicts=True), query, SAMPLE_SEARCH),
        "reports": found_by(Report.objects.for_lists(), query, REPORT_SEARCH, "sheets__sample"),
        "projects": matching(Project.objects.select_related("client"), query, PROJECT_SEARCH),
        "work_items": matching(WorkItem.objects.select_related("project"), query),
        "clients": matching(Client.objects.all(), query),
        "equipment": matching(Equipment.objects.select_related("station").as_on(timezone.localdate()), query),
        **{name: find(query) for name, find in word_sources.items()},
    }
    found = {name: rows[:SHOWN] if fold(query) else rows.none() for name, rows in found.items()}
    placed = {name: find(query) for name, find in place_sources.items() if fold(query)} | _at_chainage(query)
    return found | {name: rows[:SHOWN_AT_CHAINAGE] for name, rows in placed.items()}


def _at_chainage(query: str) -> dict[str, QuerySet[Any]]:
    """Return the sheets tested in place near the chainage in `query`. It is the main line's, unless a ramp is named."""
    sought = parse_query(query)
    if (metres := sought.from_m) is None or metres != sought.to_m:
        return {}
    at_sample = [kind.slug for kind in registry.kinds() if kind.in_place and not kind.has_points]
    taken = Sample.objects.filter(chainage_m__range=(metres - NEAR_M, metres + NEAR_M))
    there = Q(kind_slug__in=at_sample, sample__in=taken.values("pk"))
    layers = Layer.objects.covering(replace(sought, from_m=None, to_m=None)).on_line(sought.words)
    on_line = Q(Exists(matching(layers, sought.words).filter(pk=OuterRef("sample__layer"))))
    if not sought.words and sought.layer is None:
        on_line |= Q(sample__layer=None)
    return {"sheets": Sheet.objects.for_lists().in_force().filter(there | with_point_at(sought), on_line)}
