"""The table `results`: a row for each sample, and a column for each quantity that some row has."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.core import registry
from apps.core.bulk import id_batches
from apps.core.fields import Field, canonical
from apps.core.guard_band import CONDITIONAL_FAIL, CONDITIONAL_PASS
from apps.core.kinds import Kind
from apps.exchange.exports.result_tables.selection import Selection
from apps.exchange.exports.result_tables.standing import Standing, standings
from apps.exchange.exports.result_tables.tests_made import TestMade, chainage_columns, heading, read_tests
from apps.samples.sources import source_key
from apps.sheets.models import COMPLETED, Status

_SHEETS_AT_ONCE = 200
_U = "U of "  # begins the path of a result's uncertainty


class _Column(NamedTuple):
    """A column of one kind. Versions of an own method share it only while its name, label and unit stay."""

    slug: str
    path: str
    label: str
    unit: str = ""


class _Layout:
    """The columns of one version of a kind, in order."""

    def __init__(self, kind: Kind) -> None:
        results = kind.schema.results
        whole = dict.fromkeys([*kind.headline, *(path for path in results if "." not in path)])
        fields: list[tuple[str, Field]] = [(path, results[path]) for path in whole]
        fields += [(path, kind.schema.inputs[path]) for path in kind.reporting.conditions]
        named = {path: f"{field.label} {field.symbol.replace('_', '')}".strip() for path, field in fields}
        shared, self.fields = Counter((named[path], field.unit) for path, field in fields), {}
        for path, field in fields:
            label = named[path] if shared[named[path], field.unit] == 1 else f"{_part_of(kind, path)}: {named[path]}"
            self.fields[_Column(kind.slug, path, label, field.unit)] = field
            if path in kind.headline:
                self.fields[_Column(kind.slug, _U + path, f"{label}, U (k = 2)", field.unit)] = field
        labels = (_("Standard"), _("Version"), _("Subcontractor"), _("Date tested"), _("Report no."))
        self.facts = [_Column(kind.slug, "", label) for label in labels]

    def values(self, test: TestMade, conditions: dict[str, str]) -> dict[_Column, Any]:
        texts = {**test.reported, **conditions} | {_U + path: text for path, text in test.expanded.items()}
        for further, text in test.kind.reporting.further_results(test.reported):
            self.fields[_Column(test.kind.slug, further.name, str(further.label), further.unit)] = further
            texts[further.name] = text
        found = {each: field.tabled(texts[each.path]) for each, field in self.fields.items() if texts.get(each.path)}
        facts = (test.standard, test.kind.version, test.subcontractor, test.tested_on, str(test.report))
        return found | {column: value for column, value in zip(self.facts, facts, strict=True) if value}


def _part_of(kind: Kind, path: str) -> str:
    """Return what tells a field from another of its name: its section's title or, in an own method, its path."""
    sections = (each for each in kind.schema.sections if path in map(each.pattern, each.fields))
    return path if kind.key else next((str(each.title) for each in sections), path)


def rows(selection: Selection) -> Iterator[list[Any]]:
    """Yield the table. Its rows wait in a file, since the columns are known only after the last of them."""
    layouts, filled, count = dict[tuple[str, str], _Layout](), set[_Column](), 0
    with TemporaryFile() as waiting:
        for _sample, of_sample in groupby(_tests(selection, layouts), lambda each: each.test.sample_id):
            for number, found in enumerate(_in_rows(of_sample), start=1):
                values = {column: value for each in found for column, value in each.values.items()}
                pickle.dump((_first_columns(found, number, selection), values), waiting)
                filled.update(values)
                count += 1
        titles = {kind.slug: str(kind.title) for kind in registry.kinds()}
        ordered = dict.fromkeys(each for layout in layouts.values() for each in [*layout.fields, *layout.facts])
        columns = sorted(
            filter(filled.__contains__, ordered), key=lambda each: (list(titles).index(each.slug), not each.path)
        )
        yield _headings(selection) + [heading(f"{titles[each.slug]} · {each.label}", each.unit) for each in columns]
        waiting.seek(0)
        for _row in range(count):
            first, values = pickle.load(waiting)
            yield first + [values.get(column) for column in columns]


class _Found(NamedTuple):
    test: TestMade
    values: dict[_Column, Any]
    standing: Standing

    def has_judged(self, other: TestMade) -> bool:
        """Whether it cites `other`, or a revision of it whose amendment changed nothing that was judged."""
        return other.pk in self.standing.judged or other.original in self.standing.judged_originals


def _tests(selection: Selection, layouts: dict[tuple[str, str], _Layout]) -> Iterator[_Found]:
    """Yield the chosen tests with their values, sample by sample. A layer's field sheets have tables of their own."""
    with_points = [kind.slug for kind in registry.built_in() if kind.has_points]
    sheets = selection.sheets().exclude(kind_slug__in=with_points, sample__is_layers_own=True)
    for ids in id_batches(sheets.order_by("sample_id", "pk"), _SHEETS_AT_ONCE):
        tests = [
            test
            for test in read_tests(ids)
            if selection.has_source(test.sample["source"])
            and selection.has_day(test.tested_on)
            and selection.has_place(test.site.place, test.site.position)
        ]
        conditions, standing = _conditions(tests), standings(tests)
        for test in tests:
            if (key := (test.kind.slug, test.kind.key)) not in layouts:
                layouts[key] = _Layout(test.kind)
            yield _Found(test, layouts[key].values(test, conditions.get(test.pk, {})), standing[test.pk])


def _conditions(tests: Sequence[TestMade]) -> dict[int, dict[str, str]]:
    """Return the cells that say what each sheet's results mean, in a query for each kind."""
    found = {}
    for kind in {test.kind.slug: test.kind for test in tests if test.kind.reporting.conditions}.values():
        paths = kind.reporting.conditions
        stored = kind.storage.data_model._default_manager.filter(pk__in=[test.pk for test in tests])
        for pk, *values in stored.values_list("pk", *(path.replace(".", "_") for path in paths)):
            found[pk] = {path: canonical(value) for path, value in zip(paths, values, strict=True) if value is not None}
    return found


def _in_rows(of_sample: Iterable[_Found]) -> list[list[_Found]]:
    """Share a sample's tests among rows: a summary with the tests that it judged, and otherwise the latest first.

    A row has one test of a kind, and its tests have one status and describe the sample alike.
    """
    shared: list[list[_Found]] = []
    for found in sorted(of_sample, key=lambda each: _precedence(each.test), reverse=True):
        fitting = [row for row in shared if all(_may_share(found.test, other) for other in row)]
        judging = [row for row in fitting if row[0].has_judged(found.test)]
        if row := next(iter(judging or fitting), None):
            row.append(found)
        else:
            shared.append([found])
    return shared


def _precedence(test: TestMade) -> tuple[bool, bool, date, int]:
    return test.status in COMPLETED, test.kind.calculator.is_summary, test.tested_on or date.min, test.original


def _may_share(one: TestMade, other: _Found) -> bool:
    def identity(test: TestMade) -> tuple[Any, ...]:
        return test.status, test.project_id, test.work_item, test.site, source_key(test.sample["source"])

    if one.kind.slug in other.standing.judged_kinds and not other.has_judged(one):
        return False
    return one.kind.slug != other.test.kind.slug and identity(one) == identity(other.test)


def _headings(selection: Selection) -> list[Any]:
    return [
        *map(heading, (_("Sample"), _("Row of the sample"), _("client's mark"), _("Project"), _("Work item"))),
        *map(heading, (_("Material"), _("Source of material"), _("place"), _("Layer"), _("Chainage"))),
        heading(_("Chainage"), "m"),
        *map(heading, (_("borehole"), _("depth from (m)"), _("depth to (m)"), _("date sampled"), _("date received"))),
        *map(heading, (_("Date tested"), _("Verdict"), _("Report no."), _("Remarks"))),
        *selection.last_columns(heading(_("Station")), heading(_("Status"))),
    ]


def _first_columns(found: Sequence[_Found], number: int, selection: Selection) -> list[Any]:
    tests = [each.test for each in found]
    test, sample = tests[0], tests[0].sample
    remarks = [
        f"{each.test.kind.title}: {remark}" for each in found for remark in each.test.remarks() + each.standing.remarks
    ]
    return [
        *(test.sample_number, number, sample["mark"], test.project, test.work_item),
        *(sample["material"], sample["source"], test.site.text, test.site.layer_number),
        *chainage_columns(test.site.place.from_m),
        sample["borehole"],
        *(Decimal(sample[name]) if sample[name] else None for name in ("depth_from_m", "depth_to_m")),
        *(date.fromisoformat(sample[name]) if sample[name] else None for name in ("sampled_on", "received_on")),
        max(filter(None, (each.tested_on for each in tests)), default=None),
        _verdict(found),
        "; ".join(sorted(filter(None, (str(each.report) for each in tests)))),
        "; ".join(remarks),
        *selection.last_columns("; ".join(sorted({each.station for each in tests})), str(Status(test.status).label)),
    ]


def _verdict(found: Sequence[_Found]) -> str:
    """Return the worst verdict of the tests that give one. It says so if it may no longer hold."""

    def rank(each: _Found) -> tuple[bool, ...]:
        verdict = each.test.reported["verdict"]
        gravity = verdict != "fail", verdict != CONDITIONAL_FAIL, verdict == "pass", verdict == CONDITIONAL_PASS
        return *gravity, not each.test.is_flagged, not each.standing.is_outdated

    if not (worst := min((each for each in found if each.test.verdict), key=rank, default=None)):
        return ""
    if worst.test.is_flagged:
        return _("In doubt (was: %(verdict)s)") % {"verdict": worst.test.verdict}
    if worst.standing.is_outdated:
        return _("Requirements changed (was: %(verdict)s)") % {"verdict": worst.test.verdict}
    return worst.test.verdict
