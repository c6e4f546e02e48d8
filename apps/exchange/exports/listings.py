"""The lists as tables. Those that can be imported have the columns that their import reads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.db.models import Model, QuerySet
from django.db.models.fields.json import KT
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.filters import UserFilter
from apps.accounts.models import MAIN_OFFICE, Station, User
from apps.accounts.roles import Permission
from apps.core.bulk import streamed
from apps.core.chainage import format_chainage
from apps.core.i18n import display
from apps.equipment import fitness
from apps.equipment.filters import EquipmentFilter
from apps.equipment.models import Equipment
from apps.exchange.imports.subjects import equipment, samples
from apps.gateway.filters import ReadingFilter
from apps.gateway.models import Reading
from apps.reception.filters import SampleFilter
from apps.reports.filters import ReportFilter
from apps.reports.models import Report
from apps.samples.filters import ClientFilter, ProjectFilter
from apps.samples.models import Client, Project, Sample
from apps.sheets.filters import TESTER, SheetFilter
from apps.sheets.models import Sheet, samples_for_lists
from apps.tables.writing import Heading
from apps.web.filters import FilterSet

Column = tuple[StrOrPromise, Callable[[Any], Any]]


@dataclass(frozen=True)
class Listing:
    """A list that can be exported: its filters, its records and its columns."""

    filters: type[FilterSet]
    records: Callable[[], QuerySet[Any]]
    columns: Sequence[Column]
    permission: Permission = Permission.VIEW
    names_station: bool = False  # in a last column, if the laboratory has any

    def rows(self, records: QuerySet[Any]) -> Iterator[list[Any]]:
        columns = list(self.columns)
        if self.names_station and (names := dict(Station.objects.values_list("pk", "name"))):
            columns.append((_("Station"), lambda record: names.get(record.station_id) or str(MAIN_OFFICE)))
        yield [Heading(capfirst(label)) for label, _value_of in columns]
        for record in streamed(records):
            yield [value_of(record) for _label, value_of in columns]


def _fields(model: type[Model], *names: str) -> list[Column]:
    def column(name: str) -> Column:
        field: Any = model._meta.get_field(name)
        words = dict(field.flatchoices) or (
            {True: _("Yes"), False: _("No")} if field.get_internal_type() == "BooleanField" else {}
        )
        return field.verbose_name, (lambda record: words[getattr(record, name)]) if words else attrgetter(name)

    return list(map(column, names))


def _of_sample(path: str) -> Callable[[Sheet], Any]:
    return lambda sheet: attrgetter(path)(sheet.sample) if sheet.sample else None


def _as_approved(name: str, path: str) -> Callable[[Any], Any]:
    """Return a getter of the snapshot's annotation `name`, or before approval of the sample's `path`."""
    return lambda sheet: getattr(sheet, name) if sheet.approved_at else _of_sample(path)(sheet)


def _sheets() -> QuerySet[Any]:
    paths = {
        "project_name": "project__name",
        "work_item": "work_item",
        "material": "sample__material",
        "place": "sample__place",
    }
    approved = {name: KT(f"snapshot__{path}") for name, path in paths.items()}
    return Sheet.objects.without_repeats().for_lists().select_related("sample__work_item").annotate(**approved)


def _result(index: int) -> list[Column]:
    """Return the three columns of a sheet's headline result at `index`."""

    def part(pick: Callable[[Any, str], Any]) -> Callable[[Sheet], Any]:
        def value_of(sheet: Sheet) -> Any:
            names = sheet.kind.headline[index : index + 1]
            text = names and sheet.outcome["reported"].get(names[0])
            return pick(sheet.kind.schema.results[names[0]], text) if text else None

        return value_of

    return [
        (_("Quantity"), part(lambda field, _text: field.label)),
        (_("Result"), part(lambda field, text: field.tabled(text))),
        (_("Unit"), part(lambda field, _text: field.unit)),
    ]


_OF_SAMPLES: dict[str, Callable[[Sample], Any]] = {
    "client": attrgetter("project.client"),
    "chainage_m": lambda sample: None if sample.chainage_m is None else format_chainage(sample.chainage_m),
    "notes": lambda sample: (
        f"{_('Cancelled')}: {sample.cancelled_because}" if sample.cancelled_because else sample.notes
    ),
    "tests": lambda sample: ", ".join(str(sheet.kind.title) for sheet in sample.sheets.all() if sheet.status != "void"),
}
_OF_EQUIPMENT: dict[str, Callable[[Any], Any]] = {
    "done_on": attrgetter("calibrated_on"),
    "valid_until": attrgetter("valid_until"),
    "uncertainty": lambda item: (
        item.uncertainty
        if item.uncertainty_unit in (None, "", item.measuring_unit) or not item.uncertainty
        else f"{display(item.uncertainty)} {item.uncertainty_unit}"
    ),
}

LISTINGS = {
    "samples": Listing(
        SampleFilter,
        lambda: samples_for_lists().select_related("project__client", "work_item"),
        [(each.label, _OF_SAMPLES.get(each.name) or _fields(Sample, each.name)[0][1]) for each in samples.COLUMNS],
    ),
    "sheets": Listing(
        SheetFilter,
        _sheets,
        [
            (_("Sample"), attrgetter("subject_code")),
            (_("Test"), attrgetter("kind.title")),
            (_("Project"), _as_approved("project_name", "project")),
            (_("Work item"), _as_approved("work_item", "work_item")),
            (_("Material"), _as_approved("material", "material")),
            (_("Sampling location"), _as_approved("place", "place")),
            (_("Date tested"), attrgetter("tested_on")),
            (_("Due"), _of_sample("due_on")),
            (_("Status"), Sheet.get_status_display),
            (_("Revision"), attrgetter("revision")),
            (TESTER, attrgetter("testers")),
            *_result(0),
            *_result(1),
            (_("Remarks"), lambda sheet: _("Basis withdrawn") if sheet.is_flagged else None),
            (_("Assigned to"), attrgetter("assignee")),
        ],
        names_station=True,
    ),
    "reports": Listing(
        ReportFilter,
        lambda: (
            Report.objects.for_registers()
            .with_names()
            .select_related("issued_by")
            .prefetch_related("deliveries__mails")
        ),
        [
            (_("Report no."), attrgetter("number")),
            (_("Revision"), attrgetter("revision")),
            (_("Test"), attrgetter("test_title")),
            (_("Project"), attrgetter("project_name")),
            (_("Samples"), attrgetter("sample_numbers")),
            (_("Date of issue"), attrgetter("issued_at")),
            (_("Checked by"), attrgetter("issued_by")),
            *_fields(Report, "status"),
            ("SHA-256", attrgetter("sha256")),
            (_("Remarks"), lambda report: _("Basis withdrawn") if report.basis_withdrawn else None),
            (_("Deliveries"), lambda report: "; ".join(each.in_brief_for(report) for each in report.deliveries.all())),
        ],
        names_station=True,
    ),
    "projects": Listing(
        ProjectFilter,
        lambda: Project.objects.select_related("client"),
        _fields(
            Project, "name", "code", "client", "contract", "location", "is_open", "owner", "contractor", "consultant"
        ),
    ),
    "clients": Listing(ClientFilter, Client.objects.all, _fields(Client, *Client.searched)),
    "equipment": Listing(
        EquipmentFilter,
        lambda: Equipment.objects.as_on(timezone.localdate()).with_uncertainty(timezone.localdate()),
        [
            *(
                (each.label, _OF_EQUIPMENT.get(each.name) or _fields(Equipment, each.name)[0][1])
                for each in equipment.COLUMNS[:-2]
            ),
            (_("Falls due"), lambda item: fitness.of(item, timezone.localdate()).due_on),
            (_("Status"), lambda item: fitness.of(item, timezone.localdate()).get_status_display()),
            *((each.label, _OF_EQUIPMENT.get(each.name, attrgetter(each.name))) for each in equipment.UNCERTAINTY),
        ],
        names_station=True,
    ),
    "readings": Listing(
        ReadingFilter,
        Reading.objects.for_lists,
        [
            (_("Device"), attrgetter("device.equipment.code")),
            (_("When"), attrgetter("taken_at")),
            (_("Channel"), attrgetter("channel")),
            (_("Measured value"), lambda reading: Decimal(reading.value)),
            (_("Unit"), attrgetter("unit")),
            (_("Status"), Reading.get_outcome_display),
            (_("Reason"), Reading.get_reason_display),
            (_("Data sheet"), attrgetter("destination.sheet")),
            (_("Cell"), attrgetter("destination.cell")),
        ],
    ),
    "users": Listing(
        UserFilter,
        User.objects.all,
        [
            *_fields(User, "full_name", "username"),
            (_("Role"), attrgetter("role_names")),
            *_fields(User, "is_active"),
            (_("Last login"), attrgetter("last_login")),
        ],
        Permission.MANAGE,
    ),
}
