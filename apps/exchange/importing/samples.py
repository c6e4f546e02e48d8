"""A register of samples. The clients, projects and work items that it names are made if they are new."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.audit import services as audit
from apps.core import registry
from apps.core.messages import phrase
from apps.core.registry import Kind
from apps.core.tables import values
from apps.core.tables.grid import Grid, Remark
from apps.core.text import fold
from apps.exchange.importing.plan import SHOWN_ROWS, Fingerprints, Plan, in_batches
from apps.exchange.importing.records import Column, Line, RecordTable, column_of
from apps.exchange.models import Import
from apps.samples.models import Client, Project, Sample, WorkItem
from apps.samples.services import check_sample, store_samples
from apps.samples.soil import IndexProperties
from apps.sheets.services.entry import request_tests

own = partial(column_of, Sample)

IDENTITY = [
    own("number", "Mã mẫu", "Sample", "Sample ID"),
    column_of(Project, "client", gettext_lazy("Requested by"), "Đơn vị gửi mẫu"),
    own("project", "Dự án", "Tên công trình"),
    own("work_item"),
    own("mark", "Ký hiệu mẫu", "Ký hiệu"),
    own("material", "Loại vật liệu", "Loại mẫu", "Tên mẫu", "Mô tả mẫu"),
    own("source", "Nguồn", "Nguồn gốc", "Mỏ"),
    own("chainage_m"),
    own("position", "Vị trí", gettext_lazy("Sampling location")),
    own("borehole"),
    own("depth_from_m", "Độ sâu", "Depth"),
    *map(own, ("depth_to_m", "sampled_on")),
    own("received_on", gettext_lazy("Received"), "Ngày nhận mẫu"),
]
TESTS = Column("tests", gettext_lazy("Tests requested"), aliases=[gettext_lazy("Tests"), "Chỉ tiêu thí nghiệm"])
COLUMNS = [
    *IDENTITY,
    own("due_on", gettext_lazy("Due")),
    TESTS,
    *map(own, ("request", "sampled_by", "sampler_name", "condition", "notes")),
    *(own(field.name) for field in IndexProperties._meta.fields),
]

_NAMED = ("client", "project", "work_item", "tests")


class Directory:
    """The clients, projects and work items by name, with those that the file adds."""

    def __init__(self, default: Project | None) -> None:
        self.default, self.new = default, list[Any]()
        self._clients = {fold(each.name): each for each in Client.objects.all()}
        self._projects: dict[str, list[Project]] = {}
        for project in Project.objects.select_related("client"):
            for name in {fold(project.name), fold(project.code)} - {""}:
                self._projects.setdefault(name, []).append(project)
        self._items: dict[tuple[object, str], WorkItem] = {
            (each.project_id, fold(each.name)): each for each in WorkItem.objects.all()
        }

    def _add(self, column: str, record: Any) -> Any:
        try:
            audit.check(record)
        except ValidationError as error:
            raise ValidationError({column: error.messages}) from error
        self.new.append(record)
        return record

    def project(self, name: str, client_name: str) -> Project:
        if not name:
            if self.default is None:
                raise ValidationError({"project": _("Name the project here, or choose one with the file.")})
            return self.default
        namesakes = self._projects.setdefault(fold(name), [])
        found = [each for each in namesakes if fold(client_name) in ("", fold(each.client.name))]
        if len(found) == 1:
            return found[0]
        if found or not client_name:
            message = _("Several projects have this name.") if found else _("This project is new, so name its client.")
            raise ValidationError({"project": message})
        if fold(client_name) not in self._clients:
            self._clients[fold(client_name)] = self._add("client", Client(name=client_name))
        namesakes.append(self._add("project", Project(client=self._clients[fold(client_name)], name=name)))
        return namesakes[-1]

    def work_item(self, project: Project, name: str) -> WorkItem | None:
        if name and (key := (project.pk or str(id(project)), fold(name))) not in self._items:
            self._items[key] = self._add("work_item", WorkItem(project=project, name=name))
        return self._items[key] if name else None

    def sample(self, line: Line) -> Sample:
        given = line.values
        project = self.project(given.get("project", ""), given.get("client", ""))
        details = {name: value for name, value in given.items() if name not in _NAMED and hasattr(Sample, name)}
        sample = Sample(project=project, work_item=self.work_item(project, given.get("work_item", "")), **details)
        check_sample(sample)
        return sample

    def counts(self) -> dict[str, int]:
        labels = {Client: _("New clients"), Project: _("New projects"), WorkItem: _("New work items")}
        return {label: sum(isinstance(each, model) for each in self.new) for model, label in labels.items()}

    def store(self, actor: User, reason: str) -> None:
        for model in (Client, Project, WorkItem):
            audit.create_all(actor, [each for each in self.new if isinstance(each, model)], reason)


def registered(lines: Iterable[Line]) -> dict[str, Sample]:
    """By number, the samples of these rows that LabDat has."""
    numbers = list({line.values["number"] for line in lines if "number" in line.values})
    samples = Sample.objects.select_related("project")
    return {
        number: each
        for batch in in_batches(numbers)
        for number, each in samples.in_bulk(batch, field_name="number").items()
    }


def refuse_namesake(known: Sample, line: Line) -> None:
    project, material = (fold(line.values.get(name, "")) for name in ("project", "material"))
    is_of_project = project in ("", fold(known.project.name), fold(known.project.code))
    if not is_of_project or material not in ("", fold(known.material)):
        raise ValidationError({"number": _("LabDat has another sample with this number.")})


def _lookalikes(new: Mapping[int, Sample]) -> Iterator[Remark]:
    """A corrected row with no number looks new. So does a second sample with the same mark, so people decide."""
    alike = ("project_id", "received_on", "mark", "material")
    unnumbered = {line: sample for line, sample in new.items() if not sample.number and sample.project_id}
    stored = Sample.objects.filter(project__in={sample.project_id for sample in unnumbered.values()})
    numbers = {row[1:]: row[0] for row in stored.values_list("number", *alike)}
    for line, sample in unnumbered.items():
        if number := numbers.get(attrgetter(*alike)(sample)):
            message = phrase(
                "%(number)s has the same mark, material and date. This row would add a sample, not correct that.",
                number=number,
            )
            yield Remark(message, line)


def _tests(text: str) -> list[Kind]:
    titles = dict(registry.sample_choices())
    slugs = [values.option(name.strip(), titles) for name in re.split(r"[,;+\n]", text) if name.strip()]
    if unknown := [slug for slug in slugs if slug not in titles]:
        facts = {"text": unknown[0][:40], "options": ", ".join(map(str, titles.values()))}
        raise ValidationError({"tests": _("“%(text)s” is not one of: %(options)s.") % facts})
    return [registry.get(slug) for slug in slugs[:20]]


def content_of(line: Line, job: Import) -> object:
    return sorted(({"project": job.project_id} | line.values).items())


def plan(job: Import, grid: Grid) -> Plan:
    table = RecordTable(grid, COLUMNS)
    table.require(own("material"))
    lines, directory = list(table.lines()), Directory(job.project)
    known, fingerprints = registered(lines), Fingerprints(content_of(line, job) for line in lines)
    arrivals, seen, old = dict[int, tuple[Sample, list[Kind]]](), dict[str, int](), 0
    for index, line in enumerate(lines):
        number = line.values.get("number", "")
        with table.checking(line):
            if number and seen.setdefault(number, line.row.line) != line.row.line:
                raise ValidationError({"number": _("Row %(line)s has this code too.") % {"line": seen[number]}})
            if number in known:
                refuse_namesake(known[number], line)
            if number in known or fingerprints.is_known(index):
                old += 1
            else:
                arrivals[line.row.line] = directory.sample(line), _tests(line.values.get("tests", ""))
    table.remarks.notes += _lookalikes({line: sample for line, (sample, _kinds) in arrivals.items()})

    def apply() -> None:
        fingerprints.remember(job)
        directory.store(job.by, job.reason)
        store_samples(job.by, [sample for sample, _kinds in arrivals.values()], job.reason)
        for batch in in_batches(list(arrivals.values())):
            request_tests(job.by, [(sample, kind) for sample, kinds in batch for kind in kinds])

    counts = {_("New samples"): len(arrivals), _("New sheets"): sum(len(kinds) for _sample, kinds in arrivals.values())}
    counts |= directory.counts() | {_("Already in LabDat"): old}
    shown: Sequence[Column] = [column for column in COLUMNS if column.name in table.places]
    rows = [[column.wording(line.values) for column in shown] for line in lines[:SHOWN_ROWS]]
    return Plan(table.remarks, counts, [each.label for each in shown], rows, apply if arrivals else None)
