"""Checking that the records are as they were made. Each check yields what is damaged."""

from collections.abc import Callable, Iterator
from hashlib import file_digest
from typing import Any

from django.db.models import Model

from apps.accounts.models import Laboratory
from apps.attachments.models import Attachment
from apps.audit import chain, protection
from apps.audit.models import Action, Entry
from apps.core import files
from apps.core.bulk import by_key, streamed
from apps.core.messages import UnreadableError
from apps.equipment.models import Calibration
from apps.exchange.imports.models import Import
from apps.gateway.models import Upload
from apps.operations import protected
from apps.own_methods.models import Method, Revision
from apps.own_methods.services.readiness import failing_examples
from apps.recordings.models import Recording
from apps.reports.models import Report
from apps.sheets.comparing.recalculation import Recalculation
from apps.sheets.models import Sheet, Status
from apps.sheets.snapshot import digest_of
from apps.sheets.storage import Store

FILE_COLUMNS: list[tuple[type[Model], str]] = [
    *((model, "file") for model in (Report, Recording, Upload, Import, Attachment)),
    (Report, "letterhead__logo"),
    (Calibration, "certificate"),
    (Laboratory, "logo"),
]


def _named(model: type[Model], pk: int) -> str:
    return f"{model._meta.model_name} {pk} ({model._default_manager.get(pk=pk)})"


def guards() -> Iterator[str]:
    if absent := protection.missing(protected.rules()):
        yield f"The database lacks these guards, which `migrate` lays again: {', '.join(absent)}"


def history(expected_link: str) -> Iterator[str]:
    for entry_id, at, digest, *content in by_key(Entry.objects.all(), "id", "at", "digest", *chain.CONTENT):
        if chain.digest_of(at, *content) != digest:
            yield f"history entry {entry_id} ({content[1]} {content[2]}): its content was changed"
    position, link, is_found = 0, "", not expected_link
    chained = Entry.objects.filter(position__isnull=False)
    for stored_position, entry_id, digest, stored_link in by_key(chained, "position", "id", "digest", "link"):
        if stored_position != position + 1:
            yield f"history entry {entry_id}: the {stored_position - position - 1} before it in the chain are missing"
        elif chain.link_of(link, entry_id, digest) != stored_link:
            yield f"history entry {entry_id}: it does not follow from the entry before"
        position, link, is_found = stored_position, stored_link, is_found or stored_link == expected_link
    if not is_found:
        yield f"history: the chain does not pass through {expected_link}, so it was cut short or rewritten"


def damage_to(name: str) -> str:
    try:
        with files.path_of(name).open("rb") as file:
            return "" if file_digest(file, "sha256").hexdigest() == files.digest_of(name) else "was changed"
    except OSError as error:
        return f"cannot be read ({error.strerror})"


def stored_files() -> Iterator[str]:
    for model, column in FILE_COLUMNS:
        last_sound = ""
        for pk, name in by_key(model._default_manager.all(), "pk", column):
            if name and name != last_sound and (damage := damage_to(name)):
                yield f"{_named(model, pk)}: its file {name} {damage}"
            else:
                last_sound = name


def _logged(record: Model, **wanted: str) -> list[str]:
    return list(Entry.objects.about(record).filter(**wanted).values_list("new", flat=True))


def reports() -> Iterator[str]:
    for report in streamed(Report.objects.order_by("pk")):
        if _logged(report, field="file") != [report.file] * bool(report.file):
            yield f"report {report.pk} ({report}): its PDF is not the one that the history names"
        if report.status != next(iter(_logged(report, field="status")), "current"):
            yield f"report {report.pk} ({report}): its status is not the one that the history gives"


def own_methods() -> Iterator[str]:
    for method in Method.objects.all():
        name, revisions = f"method {method.pk} ({method.slug})", list(method.revisions.all())
        if _logged(method, action=Action.APPROVED)[::-1] != [each.key for each in revisions if each.key]:
            yield f"{name}: its approved versions are not those that the history names"
        last = Entry.objects.about(method).filter(action__in=(Action.RETIRED, Action.REINSTATED)).first()
        if bool(method.retired_because) != bool(last and last.action == Action.RETIRED):
            yield f"{name}: its status is not the one that the history gives"
        for revision in revisions:
            yield from (
                f"{name}, version {revision.number}: {fault}" for fault in _all_of(_faults_of_version(revision))
            )


def _faults_of_version(revision: Revision) -> Iterator[str]:
    yield from (f"its file {name} {damage}" for name in revision.files if (damage := damage_to(name)))
    if revision.key and revision.digest != revision.key:
        yield "it is not what was approved"
    elif revision.key:
        yield from failing_examples(revision)


def _all_of(faults: Iterator[str]) -> list[str]:
    try:
        return list(faults)
    except Exception as error:  # damage can take any shape, and must not hide the rest
        return [f"it cannot be read ({error!r})"]


def approved_sheets(to_review: Callable[[str], None]) -> Iterator[str]:
    """Yield the damage to approved sheets. `to_review` is told of those that a later version calculates otherwise."""
    approved = Sheet.objects.filter(approved_at__isnull=False).select_related("sample", "calibrates").order_by("pk")
    for sheet in streamed(approved):
        for fault in _all_of(_faults_of(sheet, to_review)):
            yield f"sheet {sheet.pk} ({_title_of(sheet)}): {fault}"


def _title_of(sheet: Sheet) -> str:
    try:
        return str(sheet)
    except Exception:  # its own method is what is damaged
        return sheet.kind_slug


def _faults_of(sheet: Any, to_review: Callable[[str], None]) -> Iterator[str]:
    cells, printed = Store(sheet).read(), sheet.snapshot["outcome"]["reported"]
    if _logged(sheet, action=Action.APPROVED, field="snapshot") != [digest_of(sheet.snapshot)]:
        yield "its snapshot is not the one that was approved"
    if sheet.status != next(iter(_logged(sheet, field="status")), ""):
        yield "its status is not the one that the history gives"
    approved = sheet.snapshot["cells"]
    if changed := [path for path in cells | approved if not _is_same(sheet, path, cells.get(path), approved.get(path))]:
        yield f"its readings are not those approved: {', '.join(changed[:5])}"
    if sheet.outcome["reported"] != printed:
        yield "its results are not those approved"
    if sheet.kind.compiled:  # its figures are those of other sheets, which are checked in their turn
        return
    again = Recalculation.of(sheet.snapshot)
    if again.is_by_the_same_version:
        if differing := [f"{path} was {was}, and is {now}" for path, was, now in again.changed_results[:5]]:
            yield f"its results do not follow from its readings: {'; '.join(differing)}"
    elif sheet.status == Status.APPROVED and (differences := again.differences()):
        is_accepted = sheet.rechecks.filter(is_open=False, differences=differences).exists()
        if not is_accepted:
            to_review(f"sheet {sheet.pk} ({sheet}): {' '.join(each['en'] for each in differences)}")


def _is_same(sheet: Sheet, path: str, one: str | None, other: str | None) -> bool:
    """Return whether two texts of a cell agree. A time is spelt in the laboratory's zone, which may have changed."""
    field = sheet.kind.schema.input_at(path)
    try:
        return one == other or bool(
            field and field.widget == "moment" and field.parse(one or "") == field.parse(other or "")
        )
    except UnreadableError:
        return False
