"""Reading many sheets as they were approved, a batch at a time and with no model object for each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F
from django.db.models.fields.json import KT, KeyTextTransform
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import MAIN_OFFICE
from apps.core import registry
from apps.core.chainage import format_chainage, parse_chainage
from apps.core.fields import canonical
from apps.core.i18n import localize_number
from apps.core.kinds import Kind
from apps.core.places import Place
from apps.exchange.exports.stretches import is_on_main_line
from apps.reports.models import Report
from apps.samples.models import Layer, Sample
from apps.sheets.models import OPEN, Sheet, Status
from apps.sheets.snapshot import road_position
from apps.tables.writing import ColumnHeading

_DETAILS = ("mark", "material", "source", "place", "borehole", "depth_from_m", "depth_to_m", "sampled_on")
_OF_LAYER = ("place", "from_m", "to_m", "number")


class Site(NamedTuple):
    """Where a test was made or its sample taken."""

    text: str
    place: Place
    position: str = ""  # a sample's own words for it
    layer_number: int | None = None


class Issue(NamedTuple):
    number: str = ""
    revision: int | None = None
    project: str | None = None  # as a reissue corrected it

    def __str__(self) -> str:
        return f"{self.number} ({self.revision})" if (self.revision or 1) > 1 else self.number


@dataclass(slots=True)
class TestMade:
    """A sheet as its report gives it. One that has no report has its sample's present details."""

    pk: int
    original: int  # the id of the sheet that it amends, or else its own
    kind: Kind
    status: str
    tested_on: date | None
    approved_at: datetime | None
    reported: Mapping[str, str]
    expanded: Mapping[str, str]  # the uncertainties that its report states
    standard: str
    subcontractor: str
    report: Issue
    is_flagged: bool
    project_id: int
    project: str
    work_item: str
    station: str
    sample_id: int
    sample_number: str
    sample: Mapping[str, str]
    site: Site
    layer_id: int | None  # the layer that it belongs to now
    layer: Mapping[str, Any]  # the layer as the report describes it

    @property
    def verdict(self) -> str:
        """Its verdict in words, or blank if it gives none."""
        text = self.reported.get("verdict")
        return self.kind.schema.results["verdict"].display(text) if text else ""

    def remarks(self) -> list[str]:
        if self.status == Status.IMPORTED:
            return [str(Status.IMPORTED.label)]
        return [_("Basis withdrawn")] if self.is_flagged else []


def heading(label: StrOrPromise, unit: str = "") -> ColumnHeading:
    return ColumnHeading(f"{capfirst(label)} ({unit})" if unit else capfirst(label))


def chainage_columns(metres: Decimal | None) -> tuple[str | None, Decimal | None]:
    """Return a chainage as text, and in metres."""
    if metres is None:
        return None, None
    return localize_number(format_chainage(metres)), Decimal(f"{metres.normalize():f}")


def line_of(place: Place) -> str:
    """Return the name of what a row's chainages run along."""
    return _("Main line") if is_on_main_line(place) else place.name


def read_tests(ids: Sequence[int]) -> list[TestMade]:
    """Return the sheets with these ids, in their order, in a fixed number of queries."""
    sheets = Sheet.objects.filter(pk__in=ids).order_by()
    flagged, reports = set(sheets.on_withdrawn_basis().values_list("pk", flat=True)), _own_reports(ids)
    rows: Any = sheets.values(
        *("pk", "kind_slug", "kind_key", "status", "tested_on", "approved_at", "version", "calculated_version"),
        *("amends", "approved_for", "sample__project", "outcome__reported", "snapshot__sample", "snapshot__layer"),
        *("sample_id", "sample__number", "station__name", "sample__work_item__name", "sample__layer"),
        *(f"sample__layer__{name}" for name in _OF_LAYER),
        expanded=F("snapshot__uncertainty__expanded"),
        project=KT("snapshot__project__name"),
        work_item=KT("snapshot__work_item"),
        standard=KT("snapshot__standard"),
        subcontractor=KT("snapshot__subcontractor"),
    )
    unapproved = [row["sample_id"] for row in rows if not row["approved_at"]]
    samples, found = Sample.objects.select_related("project").in_bulk(unapproved), {}
    main_office = str(MAIN_OFFICE)
    for row in rows:
        pk, kind = row["pk"], registry.get(row["kind_slug"], row["kind_key"])
        if not row["approved_at"]:
            row |= _as_it_is(samples[row["sample_id"]])
        is_stale = row["status"] in (*OPEN, Status.VOID) and row["calculated_version"] < row["version"]
        is_live = not row["approved_at"] or row["sample__layer"]  # a sheet may have been attached to a layer since
        found[pk] = TestMade(
            pk=pk,
            original=row["amends"] or pk,
            kind=kind,
            status=row["status"],
            tested_on=row["tested_on"],
            approved_at=row["approved_at"],
            reported={} if is_stale else row["outcome__reported"],
            expanded=row["expanded"] or {},
            standard=row["standard"] or "",
            subcontractor=row["subcontractor"] or "",
            report=reports[pk],
            project_id=row["approved_for"] or row["sample__project"],
            is_flagged=pk in flagged,
            project=reports[pk].project or row["project"],
            work_item=row["work_item"] or (is_live and row["sample__work_item__name"]) or "",
            station=row["station__name"] or main_office,
            sample_id=row["sample_id"],
            sample_number=row["sample__number"],
            sample=row["snapshot__sample"],
            site=_site(row, kind),
            layer_id=row["sample__layer"],
            layer=row["snapshot__layer"] or {},
        )
    return [found[pk] for pk in ids if pk in found]


def _as_it_is(sample: Sample) -> dict[str, Any]:
    values = {name: getattr(sample, name) for name in (*_DETAILS, "received_on")}
    details = {name: "" if value is None else canonical(value) for name, value in values.items()}
    return {"snapshot__sample": details, "project": sample.project.name}


def _site(row: Mapping[str, Any], kind: Kind) -> Site:
    if then := row["snapshot__layer"]:
        ends = (parse_chainage(then[end]) if then.get(end) else None for end in ("from", "to"))
        place, number = Place(then.get("place", ""), *ends), then["number"]
    elif kind.in_place and row["sample__layer"]:
        name, from_m, to_m, number = (row[f"sample__layer__{name}"] for name in _OF_LAYER)
        place = Place(name, from_m, to_m)
    else:
        at_m, position = road_position(row["snapshot__sample"])
        return Site(row["snapshot__sample"]["place"], Place("", at_m, at_m), position)
    return Site(Layer(place=place.name, from_m=place.from_m, to_m=place.to_m).stretch, place, "", number)


def _own_reports(ids: Sequence[int]) -> defaultdict[int, Issue]:
    """Return for each sheet what `own_report` does: the report that its approval issued, as last reissued."""
    listed: Any = Report.sheets.through.objects.filter(sheet__in=ids).order_by("report_id")
    names = ("sheet", "report__number", "report__revision", KeyTextTransform("name", "report__corrections__project"))
    found = defaultdict[int, Issue](Issue)
    for sheet, *facts in listed.values_list(*names):
        if found[sheet].number in ("", facts[0]):
            found[sheet] = Issue(*facts)
    return found
