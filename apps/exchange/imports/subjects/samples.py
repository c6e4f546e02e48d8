"""A register of samples. The clients, projects and work items that it names are made if they are new."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.messages import phrase
from apps.core.text import fold
from apps.exchange.imports.models import Import
from apps.exchange.imports.plan import Fingerprints, Plan, first_rows, in_batches
from apps.exchange.imports.reading.book import Book, Page
from apps.exchange.imports.reading.columns import PLACE, TO_CHAINAGE, Column, column_of
from apps.exchange.imports.reading.questions import Question
from apps.exchange.imports.reading.record import Record
from apps.exchange.imports.reading.register import Register
from apps.exchange.imports.storing import NewSamples
from apps.exchange.imports.subjects.arrivals import Arrivals
from apps.exchange.imports.subjects.directory import Directory
from apps.exchange.imports.subjects.requested import KindNames
from apps.exchange.imports.subjects.ticks import tick_columns
from apps.samples.models import Project, Sample
from apps.samples.soil import PROPERTIES
from apps.sheets.models import Sheet
from apps.sheets.services.entry import prepare_sheets
from apps.tables.meaning import labels, values
from apps.tables.rows import DOWN, how_copied

own = partial(column_of, Sample)
shared = partial(own, is_shared=True)

_CLIENT = (
    "Đơn vị gửi mẫu",
    "Tên khách hàng",
    "Cơ quan yêu cầu",
    "Đơn vị yêu cầu thí nghiệm",
    "Bên yêu cầu",
    "Customer",
)
_MATERIAL = ("Loại vật liệu", "Tên vật liệu", "Loại mẫu", "Tên mẫu", "Mô tả mẫu", "Mô tả đất", "Mô tả về đất", "Mô tả")
_SOURCE = ("Nguồn", "Nguồn gốc", "Nguồn vật liệu", "Nguồn gốc mẫu", "Mỏ", "Mỏ vật liệu", "Mỏ đất", "Source")
_RECEIVED = ("Ngày gửi mẫu", "Ngày gửi", "Ngày giao mẫu", "Ngày tiếp nhận", "Ngày tiếp nhận mẫu", "Received on")
_WRITTEN_ONCE = ("client", "project", "work_item", "source", "borehole")
_FROM = re.compile(r"(?:tu|from)[ ,(\[]+m[)\]]?")

MATERIAL = shared("material", *_MATERIAL, "Description")
IDENTITY = [
    own("number", *labels.NUMBER),
    column_of(Project, "client", gettext_lazy("Requested by"), *_CLIENT, is_shared=True),
    shared("project", "Dự án", "Tên công trình", "Tên dự án", "Công trình/Dự án", "Dự án/Công trình"),
    shared("work_item", "Hạng mục công trình", "Tên hạng mục"),
    own("mark", *labels.MARK, "Ký hiệu"),
    MATERIAL,
    shared("source", *_SOURCE),
    own("chainage_m", *labels.CHAINAGE, "Lý trình từ", "Từ lý trình"),
    own("position", "Vị trí", gettext_lazy("Sampling location")),
    shared("borehole", *labels.BOREHOLE),
    own("depth_from_m", *labels.DEPTH, *(f"{each} từ" for each in labels.DEPTH), upper="depth_to_m"),
    own("depth_to_m", *(f"{each} đến" for each in labels.DEPTH)),
    shared("sampled_on", "Ngày lấy", "Sampling date", "Sampled"),
    shared("received_on", gettext_lazy("Received"), gettext_lazy("Date received"), *_RECEIVED),
]
DETAILS = [
    shared("request", gettext_lazy("Contract, request"), "Phiếu yêu cầu", "Số yêu cầu", "Số PYC"),
    shared("sampled_by"),
    shared("sampler_name"),
    shared("witness", "Chứng kiến", "Người giám sát lấy mẫu", "Witness"),
    own("condition", gettext_lazy("Condition"), "Tình trạng", "Trạng thái mẫu"),
]
LOCATION = Column(PLACE, gettext_lazy("Sample location"), aliases=["Địa chỉ mẫu", "Vị trí của mẫu", "Địa điểm lấy mẫu"])
FAR_END = Column(TO_CHAINAGE, gettext_lazy("Chainage, to"), aliases=["Lý trình đến", "Đến lý trình"])
_TESTS = ("Chỉ tiêu thí nghiệm", "Chỉ tiêu", "Chỉ tiêu yêu cầu", "Yêu cầu thí nghiệm", "Nội dung thí nghiệm")
TESTS = Column("tests", gettext_lazy("Tests requested"), aliases=[gettext_lazy("Tests"), *_TESTS], runs_on=True)
# Only a heading with its unit names one of these. A bare "Khối lượng mẫu" may be grams, or a count of samples.
_AMOUNTS = [
    replace(own("mass_kg"), aliases=["Sample mass (kg)"], unit="kg"),
    replace(own("stands_for_m3"), aliases=["Khối lượng đại diện (m³)"], unit="m³"),
]
COLUMNS = [
    *IDENTITY,
    shared("due_on", gettext_lazy("Due"), "Ngày hẹn trả", "Ngày hẹn trả kết quả", "Hẹn trả"),
    TESTS,
    *DETAILS,
    own("notes"),
    *(own(name) for name in PROPERTIES),
    *_AMOUNTS,
]
KNOWN = [*COLUMNS, LOCATION, FAR_END]


def content_of(record: Record, job: Import) -> object:
    """Return what the record's fingerprint is made from."""
    return sorted(({"project": job.project_id} | record.values).items())


def is_merged_down(record: Record) -> bool:
    """Whether the record's number or mark is in a cell that began on a row above."""
    columns = (record.places[name][1] for name in ("number", "mark") if name in record.values and name in record.places)
    return next((how_copied(record.row.at(column)) == DOWN for column in columns), False)


def _has_only_tests(record: Record) -> bool:
    """Whether the record's row says nothing before its tests, and nothing of a sample but tests and notes."""
    row = record.row
    filled = {name: at for name, (line, at) in record.places.items() if line == row.line and row.at(at)}
    listed = [at for name, at in filled.items() if name in record.columns and record.columns[name].runs_on]
    is_bare = all(at in listed for name, at in filled.items() if name != "notes")
    return bool(listed) and is_bare and row.filled()[0][0] in filled.values()


def _one_for_each_sample(records: Sequence[Record]) -> Iterator[Record]:
    """Merge the rows of a sample that takes several, one for each test that is wanted."""
    first = None
    for record in records:
        own = {name: value for name, value in record.values.items() if name not in ("tests", "notes")}
        if first and (is_merged_down(record) or _has_only_tests(record)) and own.items() <= first.values.items():
            for name in record.values.keys() - own.keys():
                first.values[name] = ", ".join(
                    dict.fromkeys(filter(None, (first.values.get(name), record.values[name])))
                )
        else:
            yield (first := record)


def _ask_about_blanks(records: Sequence[Record]) -> None:
    """Ask whether a blank under a borehole, a project or the like means the same. A borehole waits for the answer."""
    options = {"above": _("The one above"), "none": _("It is not given")}
    for above, record in pairwise(records):
        for name in _WRITTEN_ONCE:
            if name in record.values or name not in above.values or name not in record.places:
                continue
            if record.row.at(record.places[name][1]) or record.section != above.section:
                continue
            message = phrase("Some rows leave “%(name)s” blank. Say what that means.", name=record.columns[name].label)
            usual = "" if name == "borehole" else "none"
            if record.page.ask(Question(f"blank:{name}", record.remark(message, name), options, usual)) != "none":
                record.values[name] = above.values[name]


def _find_chainage(record: Record) -> None:
    """Give a record that has no chainage the one that its position begins with."""
    if "chainage_m" not in record.values and values.place(record.values.get("position", "")):
        record.read(LOCATION, record.values.pop("position"), record.places["position"])


def _register(page: Page, names: KindNames) -> Register:
    """Return the worksheet as a register, with the headings whose meaning depends on the rest of it.

    The type of soil is the material where no other column is. Beside a borehole, "Từ (m)" and "Đến (m)" are depths.
    """
    register = Register(page, KNOWN)
    headings, ticked = register.header().cells, dict(tick_columns(register, names))
    named = {column.name for column in map(register.column_of, headings) if column}
    loose = {} if "material" in named else {"material": ["Loại đất", "Tên đất", "Soil type", "Type of soil"]}
    if "borehole" in named and "depth_from_m" not in named and any(_FROM.fullmatch(fold(each)) for each in headings):
        loose |= {"depth_from_m": ["Từ", "From"], "depth_to_m": ["Đến", "To"]}
    columns = [replace(each, aliases=[*each.aliases, *loose.get(each.name, ())]) for each in KNOWN]
    choices = page.choices.with_changes({heading: column.name for heading, column in ticked.items()})
    return Register(replace(page, choices=choices), [*ticked.values(), *columns])


def _records(page: Page, names: KindNames) -> list[Record]:
    records = list(_one_for_each_sample(_register(page, names).records(MATERIAL)))
    _ask_about_blanks(records)
    return records


def plan(job: Import, book: Book) -> Plan:
    names = KindNames()
    pages = book.read(lambda page: _records(page, names))
    records, directory = [record for page in pages for record in page], Directory(job)
    fingerprints = Fingerprints((record, content_of(record, job)) for record in records)
    for record in records:  # after the fingerprints, which are of the values as the file has them
        _find_chainage(record)
    arrivals = Arrivals(records, fingerprints, directory, names)
    wanted = [(each.sample, kind) for each in [*arrivals.new, *arrivals.old] for kind in each.kinds]
    batches = (
        prepare_sheets(job.by, [Sheet(kind_slug=kind.slug, sample=sample) for sample, kind in batch])
        for batch in in_batches(wanted)
    )
    new = NewSamples(job, fingerprints, directory, [each.sample for each in arrivals.new], batches)
    counts = {
        _("New samples"): len(arrivals.new),
        _("New sheets"): sum(len(each.kinds) for each in arrivals.new),
        _("Tests added to samples in LabDat"): sum(len(each.kinds) for each in arrivals.old),
    }
    counts |= directory.counts() | {
        _("Already in LabDat"): arrivals.already,
        _("Cancelled in LabDat"): arrivals.cancelled,
    }
    return Plan(
        counts,
        *first_rows(COLUMNS, records),
        new.store if arrivals.new or arrivals.old else None,
        directory.defaults,
        replaces=[(each.sample.pk, [kind.slug for kind in each.kinds]) for each in arrivals.old],
        prepared=new.prepared,
        sheets=arrivals.sheets(),
    )
