"""Whether the equipment and the sheets that a sheet names may be relied on."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from django.db.models import Q
from django.utils.functional import lazy
from django_stubs_ext import StrOrPromise

from apps.core.cells import neighbour, pattern_of
from apps.core.fields import Input
from apps.core.findings import Problem
from apps.core.links import Apparatus, Source
from apps.core.messages import Message, UnreadableError, in_turn
from apps.core.messages import phrase as _
from apps.equipment import fitness
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, State
from apps.sheets.links.own_tests import passed_over, suits
from apps.sheets.links.records import Links
from apps.sheets.measurements import day_of
from apps.sheets.models import Sheet, Status


def link_problems(links: Links) -> Iterator[Problem]:
    yield from _equipment_problems(links)
    yield from _source_problems(links)
    yield from _passed_over(links)
    yield from _typed_otherwise(links)
    yield from _unsourced(links)
    for path, supplied in links.supplied.items():
        field, held = links.schema.input_at(path), links.cells.get(path, "")
        if held and not supplied.text:
            yield Problem(path, _("%(origin)s gives no such value. Clear this cell.", origin=supplied.origin))
        elif field and supplied.binding and held and not _same(field, held, supplied.text):
            message = _(
                "%(origin)s gives %(value)s. Clear this cell to take that.",
                origin=supplied.origin,
                value=field.wording(field.display(supplied.text)),
            )
            yield Problem(path, message)


def _same(field: Input, one: str, other: str) -> bool:
    with suppress(UnreadableError):
        return field.parse(one) == field.parse(other)
    return one == other


def _equipment_problems(links: Links) -> Iterator[Problem]:
    sheet = links.sheet
    if unknown := [code[:40] for code in links.listed_codes if not links.listed(code)]:
        yield Problem("equipment", _("The equipment register has no %(codes)s.", codes=unknown[:5]))
    for item, path in links.equipment.items():
        if item.pk != sheet.calibrates_id and (fault := _fault_of(links, item)):
            yield Problem(path, fault)
    # A laboratory that has not yet made its register can still work.
    on_offer = Equipment.objects.filter(category__in=sheet.kind.instruments.equipment, state=State.IN_SERVICE)
    if not links.listed_codes and on_offer.exists():
        yield Problem("equipment", _("Name the equipment that was used."), blank=True)
    elif sheet.kind.instruments.is_each_needed and (unnamed := _unnamed(links)):
        yield Problem(
            "equipment", _("This method also needs: %(sorts)s. Name what was used.", sorts=unnamed), blank=True
        )


def _unnamed(links: Links) -> list[StrOrPromise]:
    """Return the categories of which the sheet names nothing, though the register has some.

    An item that is out of service counts, or a test made with it would pass once its code is left out.
    """
    wanted = set(links.sheet.kind.instruments.equipment) - {item.category for item in links.equipment}
    registered = Equipment.objects.filter(category__in=wanted).exclude(state=State.RETIRED)
    return [Category(each).label for each in sorted(set(registered.values_list("category", flat=True)))]


def _fault_of(links: Links, item: Equipment) -> Message | None:
    """Return why the item was unfit on the test date, or on another day on which it gave a value."""
    count = partial(_tests_before, links.sheet, item, links.day)
    given = {day_of(each): place for place, each in links.measured.items() if each["equipment"] == item.pk}
    for day in dict.fromkeys([links.day, *sorted(given)]):
        as_then = item if day == links.day else Equipment.objects.as_on(day).get(pk=item.pk)
        if fault := fitness.of(as_then, day, count).fault:
            return in_turn(fault, _advice(links, given.get(day) or min(given.values()))) if given else fault
    return None


def _advice(links: Links, place: str) -> Message:
    """Say what to do about an unfit instrument's value. `place` is a cell, or a file's SHA-256."""
    file = links.sheet.origins.get(place)
    return _(
        "It gave “%(value)s”, so it counts even if its code is deleted. Measure again with an instrument that is fit.",
        value=file["name"] if file else lazy(links.schema.describe, str)(place),
    )


def _tests_before(sheet: Sheet, item: Equipment, day: date, since: date) -> int:
    lineage = [each.pk for each in sheet.lineage()]
    earlier = Q(tested_on__lt=day) | Q(tested_on=day, pk__lt=lineage[-1])
    return item.sheets.one_per_test().filter(earlier, tested_on__gte=since).exclude(pk__in=lineage).count()


def _source_problems(links: Links) -> Iterator[Problem]:
    for path, field in links.filled(Source):
        source = links.sources.get(path)
        if (field.own == "only" or field.when) and not (source and suits(links.sheet, field, source)):
            yield Problem(path, _("Choose an approved test of this sample, made by this method."))
        elif source is None or not (field.own == "only" or field.any_project or source.project == links.sheet.project):
            of_kind, of_project = (
                _("Choose an approved sheet of this kind."),
                _("Choose an approved sheet of this project."),
            )
            yield Problem(path, of_kind if field.any_project else of_project)
        elif source.status != Status.APPROVED and source.latest_approved.status == Status.VOID:
            yield Problem(path, _("%(sheet)s has been voided. Choose another.", sheet=source))
        elif source.status == Status.SUPERSEDED:
            yield Problem(path, _("%(sheet)s has been amended. Choose its latest revision.", sheet=source))
        elif (is_doubted := source.basis_withdrawn) and source.uses.in_doubt().filter(is_overtaken=True).exists():
            message = _(
                "%(sheet)s was approved without a result that its sample now has. "
                "A supervisor must first have it amended, or say why it still stands.",
                sheet=source,
            )
            yield Problem(path, message)
        elif is_doubted:
            message = _(
                "%(sheet)s rests on a result that has been withdrawn. "
                "A supervisor must first have it amended, or say why it still stands.",
                sheet=source,
            )
            yield Problem(path, message)
        elif field.own == "only" and source.amendment:
            yield Problem(path, _("%(sheet)s is being amended. Have that approved or voided first.", sheet=source))
        elif field.own == "first" and field.otherwise not in links.cells and source.sample_id != links.sheet.sample_id:
            message = _("This test is of another sample. Choose the sample's own, or say here why this one counts.")
            yield Problem(field.otherwise, message, blank=True)


def _passed_over(links: Links) -> Iterator[Problem]:
    """Refuse typed values in place of a test that the sample has. Choosing among several needs a reason."""
    fields = {path: field for path, field in links.schema.sources(links.cells).items() if field.own == "only"}
    for other in Sheet.objects.filter(sample=links.sheet.sample_id, status=Status.APPROVED) if fields else ():
        for path, field in fields.items():
            if not suits(links.sheet, field, other):
                continue
            if path not in links.cells:
                yield Problem(path, _("The sample has an approved test of this kind. Choose it."), blank=True)
            elif links.sources.get(path) not in other.lineage() and field.among_several not in links.cells:
                message = _("The sample has several approved tests of one kind. Say why the one chosen counts.")
                yield Problem(field.among_several, message, blank=True)


def _typed_otherwise(links: Links) -> Iterator[Problem]:
    """Refuse a value that is typed in place of naming a test, if the sample's own tests found another."""
    unnamed = [
        field.kind
        for path, field in links.schema.inputs.items()
        if isinstance(field, Source) and field.own == "first" and path not in links.cells
    ]
    tests = Sheet.objects.filter(sample=links.sheet.sample_id, kind_slug__in=unnamed, status=Status.APPROVED)
    found: dict[str, dict[str, Sheet]] = {}
    for test in sorted(tests, key=Sheet.recency):
        for path, text in passed_over(links.sheet, links.cells, test).items():
            found.setdefault(path, {})[text] = test
    for path, given in found.items():
        field, held = links.schema.input_at(path), links.cells.get(path)
        if field and held and not any(_same(field, held, text) for text in given):
            text, test = given.popitem()
            message = _(
                "The sample has an approved test, %(sheet)s, which gives %(value)s. Choose it on this sheet.",
                sheet=test,
                value=field.wording(field.display(text)),
            )
            yield Problem(path, message)


def _unsourced(links: Links) -> Iterator[Problem]:
    """Ask where typed values come from, if they should come from an approved sheet."""
    for pattern, declared in links.schema.inputs.items():
        field: Any = declared
        if not isinstance(field, Source | Apparatus) or not field.otherwise or field.otherwise in links.cells:
            continue
        taken = {neighbour(pattern, name) for name in field.takes}
        naming_cells = {neighbour(path, field.name) for path in links.cells if pattern_of(path) in taken}
        if naming_cells - links.sources.keys():
            message = _("These values come from no approved sheet. Name one, or say here where they come from.")
            yield Problem(field.otherwise, message, blank=True)
