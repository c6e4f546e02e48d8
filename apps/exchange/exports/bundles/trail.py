"""The trail of a report, for an assessor: its sheets, the sheets that those took results from, and their records."""

import json
from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Model, Q, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.attachments.models import Attachment
from apps.audit.history import Wording, describe_entry
from apps.audit.models import Entry
from apps.equipment.models import Calibration
from apps.exchange.exports.bundles.indexed_zip import IndexedZip, safe_name
from apps.exchange.exports.listings import LISTINGS
from apps.exchange.exports.models import Bundle
from apps.exchange.imports import sheet_table
from apps.own_methods.history import MethodWording
from apps.own_methods.models import Revision
from apps.reports.history import report_line
from apps.reports.models import Report, own_report
from apps.reports.tasks import finished_pdf
from apps.samples.models import Sample
from apps.sheets.history import SheetWording
from apps.sheets.models import Sheet
from apps.sheets.storage import Store
from apps.tables import writing


class _Trail(IndexedZip):
    def _add_table(self, path: str, about: object, rows: writing.Rows) -> None:
        if len(table := list(rows)) > 1:
            self.add(path, about, b"".join(writing.csv_chunks(table)))

    def _add_listed(self, path: str, about: object, name: str, wanted: Q) -> None:
        self._add_table(path, about, LISTINGS[name].rows(LISTINGS[name].records().filter(wanted)))

    def _add_history(self, folder: str, *subjects: Model, wording: Wording = describe_entry) -> None:
        entries = Entry.objects.about(*subjects).order_by("id")
        self._add_table(f"{folder}/history.csv", f"{_('History')}: {subjects[0]}", _history(entries, wording))

    def _add_attachments(self, folder: str, attachments: QuerySet[Attachment]) -> None:
        for each in attachments:
            about = f"{each} ({_('Set aside')}: {each.set_aside_because})" if each.set_aside_because else each
            name = safe_name(PurePosixPath(each.name).stem) + PurePosixPath(each.file).suffix  # as its content says
            self.add_stored(f"{folder}/attachments/{each.pk}-{name}", about, each.file)

    def add_report(self, folder: str, report: Report) -> None:
        finished_pdf(report)
        state = _("Basis withdrawn") if report.basis_withdrawn else report.get_status_display()
        self.add_stored(f"{folder}/{report.filename}", f"{_('Report')} {report}: {state}", report.file)

    def add_revisions(self, report: Report) -> None:
        revisions = list(Report.objects.filter(number=report.number).order_by("revision"))
        for each in revisions:
            self.add_report("report" if each == report else "report/other-revisions", each)
        self._add_history("report", *revisions, wording=report_line)

    def add_sheet(self, parent: str, sheet: Sheet) -> None:
        folder, revisions = f"{parent}/{safe_name(sheet.subject_code)}-{sheet.kind_slug}-{sheet.pk}", sheet.lineage()
        cells = sheet.snapshot["cells"] if sheet.snapshot else Store(sheet).read()
        rows = sheet_table.rows_of(sheet.kind, str(sheet), cells, sheet.outcome["reported"])
        version = _("version %(number)s of the method") % {"number": sheet.kind.version}
        title = f"{sheet} ({version})" if sheet.kind_key else sheet
        writing.write_xlsx(rows, workbook := BytesIO(), sheet_table.WIDTHS)
        self.add(f"{folder}/readings.xlsx", f"{title}: {sheet.get_status_display()}", workbook.getvalue())
        approved = json.dumps(sheet.snapshot, ensure_ascii=False, indent=1).encode()
        self.add(f"{folder}/approved.json", _("All that was approved"), approved)
        self._add_history(folder, *revisions, wording=SheetWording(sheet))
        if sheet.kind_key:
            self.add_method(Revision.objects.get(key=sheet.kind_key))
        placed = Q(sheet__in=revisions) | Q(placement__sheet__in=revisions)
        self._add_listed(f"{folder}/instrument-readings.csv", _("Readings from instruments"), "readings", placed)
        for revision in revisions:
            self._add_attachments(folder, revision.attachments.all())
            for each in revision.recordings.all():
                about = f"{each}: {each.get_status_display()}"
                self.add_stored(f"{folder}/rig/{each.pk}-{safe_name(each.filename)}", about, each.file)
        if (report := own_report(sheet)) and f"report/{report.filename}" not in self.archive.NameToInfo:
            self.add_report(folder, report)

    def add_method(self, revision: Revision) -> None:
        """Add the version of an own method that a sheet was made with, and the workbooks that proved it."""
        method, version = revision.method, _("version %(number)s") % {"number": revision.number}
        about, folder = f"{revision}, {version}", f"methods/{method.slug}/{revision.number}"
        approval = {"number": revision.number, "key": revision.key, "approved_by": str(revision.approved_by)}
        said = approval | {"approved_at": str(revision.approved_at), "definition": revision.definition_json}
        self.add(f"{folder}/method.json", about, json.dumps(said, ensure_ascii=False, indent=1).encode())
        for number, each in enumerate(revision.proofs, 1):
            name = safe_name(PurePosixPath(each.name).stem) + PurePosixPath(each.file).suffix
            self.add_stored(f"{folder}/{number}-{name}", f"{about}: {each.name}", each.file)
        self._add_history(f"methods/{method.slug}", method, wording=MethodWording(method))

    def add_sample(self, sample: Sample) -> None:
        folder = f"samples/{safe_name(sample.number)}-{sample.pk}"
        self._add_listed(f"{folder}/sample.csv", sample, "samples", Q(pk=sample.pk))
        self._add_history(folder, sample)
        self._add_attachments(folder, sample.attachments.all())
        if layer := sample.layer:
            self._add_history(f"layers/{layer.pk}", layer)
            self._add_attachments(f"layers/{layer.pk}", layer.attachments.all())

    def add_equipment(self, sheets: Iterable[Sheet]) -> None:
        ids = {pk for sheet in sheets for pk in (*sheet.instruments.values_list("pk", flat=True), sheet.calibrates_id)}
        self._add_listed("equipment/equipment.csv", _("Equipment"), "equipment", Q(pk__in=ids))
        calibrations = Calibration.objects.filter(equipment__in=ids).select_related("equipment")
        calibrations = calibrations.order_by("equipment__code", "done_on", "pk")
        self._add_table("equipment/calibrations.csv", _("Calibrations and checks"), calibration_rows(calibrations))
        self.add_certificates("equipment/certificates", calibrations)


def _history(entries: Iterable[Entry], wording: Wording) -> Iterator[tuple[Any, ...]]:
    yield _("When"), _("Who"), _("Action"), _("Quantity"), _("Old value"), _("New value"), _("Reason"), "SHA-256"
    for entry in entries:
        line = wording(entry)
        what = ", ".join(filter(None, [line.about, line.label, line.place]))
        action = entry.get_action_display()
        yield entry.at, entry.actor or "LabDat", action, what, line.old, line.new, entry.reason, entry.digest


def calibration_rows(calibrations: Iterable[Calibration]) -> Iterator[list[Any]]:
    names = ("done_on", "valid_until", "done_by", "certificate_no", "notes", "withdrawn_because")
    fields: list[Any] = [Calibration._meta.get_field(name) for name in ("equipment", "kind", "passed", *names)]
    fields += map(Calibration._meta.get_field, ("uncertainty", "points", "unit"))
    yield [capfirst(field.verbose_name) for field in fields]
    for each in calibrations:
        described = [each.equipment.code, each.get_kind_display(), each.get_passed_display()]
        measured = [each.stated_uncertainty, each.points_in_words(each.points), each.unit]
        yield [*described, *(getattr(each, name) for name in names), *measured]


def _source_sheets(sheets: Iterable[Sheet]) -> list[Sheet]:
    """Return the other sheets that `sheets` use or cite, directly or through others.

    One that was borrowed is another client's record, so it is left out. The sheet that used it holds its values.
    """
    found, waiting = dict[Sheet, None](), list(sheets)
    while waiting:
        snapshot = (sheet := waiting.pop()).snapshot or {}
        cited = [
            *snapshot.get("layer", {}).get("other_sheets", ()),
            *snapshot.get("soil_origins", {}).get("reports", ()),
        ]
        used = sheet.uses.filter(is_overtaken=False).values_list("source", flat=True)
        sources = Sheet.objects.filter(pk__in=[*used, *(each["sheet"] for each in cited)])
        borrowed = {each["sheet"] for each in snapshot.get("sources", {}).values() if not each["subject"]}
        new = [each for each in sources if each not in found and each.pk not in borrowed]
        found |= dict.fromkeys(new)
        waiting += new
    return [sheet for sheet in found if sheet not in sheets]


def write(bundle: Bundle, file: BinaryIO, progress: Callable[[float], None]) -> None:
    report = bundle.included_reports().get()
    own = list(report.sheets.order_by("pk"))
    sheets = [*own, *_source_sheets(own)]
    with ZipFile(file, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        trail = _Trail(archive)
        trail.add_revisions(report)
        for done, sheet in enumerate(sheets):
            trail.add_sheet("sheets" if sheet in own else "sources", sheet)
            if sheet.sample:
                trail.add_sample(sheet.sample)
            progress(done / len(sheets))
        trail.add_equipment(sheets)
        index = [(_("File"), _("Content"), "SHA-256"), *trail.index]
        archive.writestr("index.csv", b"".join(writing.csv_chunks(index)))
