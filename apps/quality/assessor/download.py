"""The laboratory's records of a period as one zip, with an index that says what each file is."""

from collections.abc import Callable
from datetime import date
from importlib import import_module
from typing import BinaryIO, cast
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.template.loader import render_to_string
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from apps.equipment.models import Calibration, Equipment, ServiceChange
from apps.exchange.exports.bundles.indexed_zip import IndexedZip
from apps.exchange.exports.bundles.trail import calibration_rows
from apps.exchange.exports.listings import LISTINGS
from apps.exchange.exports.models import Bundle
from apps.operations import validation
from apps.quality.assessor import counts
from apps.reports.printing import pdf
from apps.reports.printing.papers import paper_context
from apps.tables.writing import Heading, Rows, as_xlsx

# The apps of quality, whose modules `for_assessor` give their files.
_APPS = {
    "repeats": _("Repeats"),
    "precision": _("Precision"),
    "uncertainty": _("Uncertainty"),
    "guard_bands": _("Guard bands"),
    "nonconforming": _("Non-conforming work"),
    "retention": _("Samples kept"),
    "competence": _("Competence"),
}
_FOLDERS = {
    "tests": _("Tests by method and month"),
    **_APPS,
    "equipment": _("Equipment"),
    "validation": _("Validation report"),
}


def write(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    first, last = cast(tuple[date, date], (bundle.first_day, bundle.last_day))
    with ZipFile(file, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        records, table = IndexedZip(archive), counts.table_of(first, last)
        if table.tallies:
            records.add("tests/tests.xlsx", "", counts.workbook_of(first, last, table))
        for done, app in enumerate(_APPS, start=1):
            for name, content in import_module(f"apps.quality.{app}.for_assessor").files(first, last):
                records.add(f"{app}/{name}", "", content)
            progress(done / len(_FOLDERS))
        _add_equipment(records, first, last)
        about = _("Made with this download, by the release of LabDat that is now in use.")
        records.add("validation/validation-report.pdf", about, validation.as_pdf(validation.run()))
        parts = [
            (title, [each for each in records.index if each.path.startswith(f"{folder}/")])
            for folder, title in _FOLDERS.items()
        ]
        context = paper_context() | {"bundle": bundle, "parts": parts}
        index = render_to_string("assessor/index.html", context | {"table": table, "rule": counts.RULE})
        archive.writestr("index.pdf", pdf.render(index))


def calibrations_of(first: date, last: date) -> QuerySet[Calibration]:
    """Return the period's calibrations and checks, with each item's last ones before it, on which it began."""
    earlier = Calibration.objects.not_withdrawn().filter(equipment=OuterRef("pk"), done_on__lt=first).values("pk")
    wanted = Q(done_on__range=(first, last))
    for latest in (earlier, earlier.filter(kind=Calibration.Kind.CALIBRATION)):
        wanted |= Q(pk__in=Equipment.objects.values(latest=Subquery(latest[:1])))
    return Calibration.objects.filter(wanted).select_related("equipment").order_by("equipment__code", "done_on", "pk")


def _add_equipment(records: IndexedZip, first: date, last: date) -> None:
    def add(name: str, about: object, rows: Rows) -> None:
        headings, *body = rows
        if body:
            content = as_xlsx([[Heading(capfirst(each)) for each in headings], *body], [20] * len(headings))
            records.add(f"equipment/{name}.xlsx", about, content)

    register, calibrations = LISTINGS["equipment"], calibrations_of(first, last)
    add("register", _("The register as it is today."), register.rows(register.records()))
    about = _("The period's calibrations and checks, and those in force when it began.")
    add("calibrations", about, calibration_rows(calibrations))
    changes = ServiceChange.objects.filter(since__range=(first, last)).select_related("equipment").reverse()
    rows = ([each.equipment.code, each.since, each.get_state_display(), each.cause] for each in changes)
    about = _("Equipment taken out of service, or put back.")
    add("service", about, [[_("equipment"), _("since"), _("service state"), _("reason")], *rows])
    records.add_certificates("equipment/certificates", calibrations)
