"""Old results of one kind, for many samples. A test has its readings, or only the results that were reported."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import bulk
from apps.core.dates import parse_date
from apps.core.fields import canonical
from apps.core.i18n import display
from apps.core.kinds import Kind
from apps.core.messages import phrase
from apps.exchange.imports.models import Import
from apps.exchange.imports.plan import SHOWN_ROWS, Fingerprints, Plan, in_batches
from apps.exchange.imports.reading.book import Book
from apps.exchange.imports.reading.record import Record
from apps.exchange.imports.storing import NewSamples
from apps.exchange.imports.subjects import samples
from apps.exchange.imports.subjects.arrivals import note_lookalikes
from apps.exchange.imports.subjects.directory import Directory
from apps.exchange.imports.subjects.known import Numbered, refuse_namesake
from apps.exchange.imports.subjects.old_tests import OldTest, OldTestFinder
from apps.samples.models import Sample
from apps.sheets.models import Sheet, Status
from apps.sheets.services.entry import for_new_sheets
from apps.sheets.storage import Store, prepare_all, result_rows
from apps.tables.rows import Remark

_IDENTIFYING = [each.name for each in samples.IDENTITY if each.name != "number"]


def _sample_of(test: OldTest, known: Numbered, directory: Directory) -> Sample:
    """Return the test's sample: the registered one with its number, or else a new one."""
    record, given = test.first, dict(test.first.values)
    if sample := known.sample(record):
        try:
            refuse_namesake(sample, record, _IDENTIFYING)
        except ValidationError:
            if not test.is_form or "mark" in given:
                raise
            # Forms count their samples from M1 in each job.
            given["mark"] = given.pop("number")
            note = phrase("Another sample has the number %(number)s, so this one has it as its mark.", number=sample)
            record.page.remarks.notes.append(record.remark(note, "number"))
        else:
            return sample
    tested_on = test.cells.get("tested_on") and parse_date(test.cells["tested_on"])
    if not (given.get("received_on") or tested_on):
        raise ValidationError({"received_on": _("Give the date received, or the date tested.")})
    lacking = {"received_on": tested_on, "material": _("Not recorded")}
    sample = directory.sample(replace(record, values=lacking | given))
    directory.defaults.add(_("date received"), _("the date tested"), "received_on" not in given)
    directory.defaults.add(_("material"), lacking["material"], "material" not in given)
    known.add(record, sample)
    return sample


def _shares_sample(record: Record, above: Record) -> bool:
    """Whether one merged cell names the sample of both."""
    if record.page is not above.page or not samples.is_merged_down(record):
        return False
    return all(
        above.values.get(each.name) == record.values[each.name]
        for each in samples.IDENTITY
        if each.name in record.values
    )


def _note_repeated_tests(kind: Kind, tests: Sequence[tuple[Sample, OldTest]]) -> None:
    """Note each test that its sample already has on that day. It may be a correction, so the user decides."""
    for batch in in_batches([(sample, test) for sample, test in tests if sample.pk]):
        sheets = Sheet.objects.without_repeats().filter(
            kind_slug=kind.slug, sample__in=[sample for sample, _test in batch]
        )
        held = set(sheets.values_list("sample_id", "tested_on"))
        for sample, test in batch:
            if (sample.pk, day := _tested_on(sample, test)) in held:
                note = phrase(
                    "%(number)s already has this test on %(day)s. This row would add a result, not correct that.",
                    number=sample.number,
                    day=day,
                )
                test.first.page.remarks.notes.append(test.first.remark(note))


def plan(job: Import, book: Book) -> Plan:
    try:
        kind = for_new_sheets(job.kind)
    except ValidationError as error:
        book.remarks.problems.append(Remark(" ".join(error.messages)))
        return Plan()
    tests = [test for page in book.read(lambda page: OldTestFinder(kind, page).tests()) for test in page]
    fingerprints = Fingerprints(
        (each.first, (job.kind, samples.content_of(each.first, job), sorted(each.cells.items()))) for each in tests
    )
    directory = Directory(job)
    known = Numbered([each.first for each in tests], directory.project_ids)
    new, earlier = list[tuple[Sample, OldTest]](), dict[int, Record]()
    for index, test in enumerate(tests):
        if fingerprints.is_known(index) or fingerprints.is_copy(index, record := test.first):
            continue
        with record.checking():
            is_same = new and _shares_sample(record, new[-1][1].first)
            new.append((sample := new[-1][0] if is_same else _sample_of(test, known, directory), test))
            if sample.cancelled_because:
                raise ValidationError({"number": _("This sample has been cancelled.")})
            if (other := earlier.setdefault(id(sample), record)) is not record:
                note = phrase("Row %(line)s has a result for this sample too. Both are kept.", line=other.where(record))
                record.page.remarks.notes.append(record.remark(note))
            directory.defaults.add(_("Date tested"), _("the date received"), "tested_on" not in test.cells)
            for path, text in test.assumed.items():
                field = kind.schema.inputs[path]
                directory.defaults.add(field.label, field.wording(field.display(text)))
    _note_repeated_tests(kind, new)
    note_lookalikes((test.first, sample) for sample, test in new if not sample.pk)
    unsaved = list({id(sample): sample for sample, _test in new if not sample.pk}.values())
    storing = NewSamples(job, fingerprints, directory, unsaved, (_prepare(job, kind, each) for each in in_batches(new)))
    counts = {_("Old results"): len(new), _("New samples"): len(unsaved)} | directory.counts()
    counts[_("Already in LabDat")] = len(fingerprints.known)
    fields = [kind.schema.results[name] for name in kind.headline]
    headings = [_("Sample"), _("Project"), _("Date tested")]
    headings += [str(each.label_and_unit) for each in fields]
    rows = [
        [
            sample.number or sample.mark,
            sample.project.name,
            display(_tested_on(sample, test)),
            *(each.display(test.outcome["reported"].get(each.name, "")) for each in fields),
        ]
        for sample, test in new[:SHOWN_ROWS]
    ]
    store, basis = storing.store if new else None, [kind.key] if kind.key else []
    return Plan(counts, headings, rows, store, directory.defaults, replaces=basis, prepared=storing.prepared)


def _tested_on(sample: Sample, test: OldTest) -> date:
    return parse_date(test.cells["tested_on"]) if "tested_on" in test.cells else sample.received_on


def _prepare(job: Import, kind: Kind, tests: Sequence[tuple[Sample, OldTest]]) -> Callable[[], list[Sheet]]:
    """Make the sheets of these tests, and return the function that stores them."""
    stores, logged = [], []
    for sample, test in tests:
        whence = ", ".join(filter(None, [job.name, test.first.values.get("report", "")[:100]]))
        sheet = Sheet(kind_slug=kind.slug, kind_key=kind.key, sample=sample, outcome=test.outcome)
        sheet.station = sample.station
        sheet.status, sheet.status_reason = Status.IMPORTED, whence
        sheet.calculated_version, sheet.calculated_with = sheet.version, kind.calculator.version
        cells = test.cells | {"tested_on": canonical(_tested_on(sample, test))}
        stores.append(store := Store(sheet))
        store.write(cells)
        stated = {name: test.outcome["reported"].get(name, "") for name in kind.headline}
        logged.append((sheet, {path: ("", text) for path, text in (stated | cells).items() if text}))
    create_all = prepare_all(stores)

    def store_all() -> list[Sheet]:
        create_all()
        bulk.prepare_insert(list(result_rows(store.sheet for store in stores)))()
        audit.log_all(job.by, Action.IMPORTED, logged, job.reason)
        return [store.sheet for store in stores]

    return store_all
