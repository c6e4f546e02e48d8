"""Choosing which of its sample's own approved tests a sheet names."""

from collections.abc import Collection, Iterator, Mapping

from apps.core.cells import neighbour
from apps.core.links import Source
from apps.samples import soil
from apps.sheets.links.records import Links, offered_by
from apps.sheets.models import WITHDRAWN, Sheet, SheetQuerySet, Status


def suitable(sheets: SheetQuerySet, field: Source) -> SheetQuerySet:
    wanted = {f"snapshot__cells__{path}": text for path, text in field.where.items()}
    return sheets.without_repeats().filter(kind_slug=field.kind, status=Status.APPROVED, **wanted)


def suits(sheet: Sheet, field: Source, other: Sheet) -> bool:
    """Whether `other` is such a test as the field names, on the sheet's own sample."""
    is_alike = (other.kind_slug, other.sample_id) == (field.kind, sheet.sample_id) and not other.repeat_of_id
    return is_alike and field.where.items() <= (other.snapshot or {})["cells"].items()


def _is_preferred(field: Source, other: Sheet) -> bool:
    return all((other.snapshot or {})["cells"].get(path) in texts for path, texts in field.prefers.items())


def _is_less_preferred(sheet: Sheet, field: Source, named: Sheet, newcomer: Sheet) -> bool:
    is_offered = newcomer.status == Status.APPROVED and suits(sheet, field, newcomer)
    return is_offered and suits(sheet, field, named) and _is_preferred(field, newcomer) > _is_preferred(field, named)


def own_sources(sheet: Sheet, cells: Mapping[str, str], newcomer: Sheet | None = None) -> dict[str, str]:
    """Return the cells that must change to name the sample's own tests.

    A blank cell takes the latest. One that names such a test follows its amendment, or gives way if it is void.
    Where only the sample's own may be named, it also gives way to a `newcomer` that is the latest. And a test that
    the field does not prefer gives way to a `newcomer` that it does.
    """
    changes = Links(sheet, cells).rows_to_cite
    cells = {path: text for path, text in {**cells, **changes}.items() if text}
    for path, field in sheet.kind.schema.sources(cells).items():
        if not field.own:
            continue
        if path not in cells and not field.when.items() <= cells.items():
            continue
        if field.own == "first" and path not in cells and cells.keys() & field.takes.keys():
            continue  # it has values from elsewhere
        of_sample, held = Sheet.objects.filter(sample=sheet.sample_id), cells.get(path, "")
        named = Links(sheet, cells).named_at(path, field) if held else None
        is_withdrawn = named and named.sample_id == sheet.sample_id and named.status in WITHDRAWN
        is_repeated = field.own == "only" and newcomer and not newcomer.amends_id and suits(sheet, field, newcomer)
        if named and newcomer and _is_less_preferred(sheet, field, named, newcomer):
            changes[path] = str(newcomer.pk)
            continue
        if held and not (is_withdrawn or is_repeated):
            continue
        approved = sorted(suitable(of_sample, field), key=lambda each: (_is_preferred(field, each), each.recency()))
        if named and named.latest_approved in approved and not (is_repeated and approved[-1] == newcomer):
            changes[path] = str(named.latest_approved.pk)
        elif named or approved:
            changes[path] = str(approved[-1].pk) if approved else ""
    return changes


def required_sources(sheet: Sheet, before: Mapping[str, str], typed: Mapping[str, str]) -> dict[str, str]:
    """Return the cells that name the tests which a choice in `typed` needs, as a TCVN needs a moisture test."""
    chosen = {path: text for path, text in typed.items() if text != before.get(path, "")}
    inputs = sheet.kind.schema.inputs
    paths = [
        path for path, field in inputs.items() if isinstance(field, Source) and field.when.items() & chosen.items()
    ]
    named = own_sources(sheet, {path: text for path, text in {**before, **typed}.items() if text}) if paths else {}
    return {path: named[path] for path in paths if path in named}


def orphaned_cells(sheet: Sheet, cells: Mapping[str, str], renamed: Collection[str]) -> Iterator[str]:
    """Yield the cells whose values came from a withdrawn test, and which would otherwise pass for typed."""
    schema = sheet.kind.schema
    for path, field in schema.sources(cells).items():
        yield from (neighbour(path, name) for name in field.takes if path in renamed and path in cells)
    if governed := {path: field.from_sample for path, field in schema.inputs.items() if field.from_sample}:
        withdrawn = Sheet.objects.filter(dependants__in=[sheet.pk, sheet.amends_id or 0], status__in=WITHDRAWN)
        given = {name for each in withdrawn for name, value in each.given.items() if value is not None}
        yield from (path for path, name in governed.items() if soil.origin_property(name) in given)


def passed_over(sheet: Sheet, cells: Mapping[str, str], test: Sheet) -> dict[str, str]:
    """Return what the sample's own `test` gives for the cells that name no test, and so are typed or blank."""
    offered = offered_by(test)
    return {
        neighbour(path, name): offered[there]
        for path, field in sheet.kind.schema.inputs.items()
        if isinstance(field, Source) and field.own == "first" and path not in cells
        if suits(sheet, field, test) and _is_preferred(field, test)
        for name, there in field.takes.items()
        if there in offered
    }
