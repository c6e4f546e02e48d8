"""A sheet as a form for the bench, to be filled in by hand."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from django.http import HttpResponse
from django_stubs_ext import StrOrPromise

from apps.accounts.models import Laboratory
from apps.core.fields import Field, Input
from apps.core.links import Source
from apps.core.pictures import qr_code
from apps.core.schema import Section, Table
from apps.reports.printing.papers import paper_response
from apps.sheets.layout import Block, Layout
from apps.sheets.models import Sheet
from apps.sheets.worksheet import Worksheet

_MOST_ACROSS = 6


class Part(NamedTuple):
    title: StrOrPromise
    table: Table | None
    blocks: list[Block]


def _is_on_paper(section: Section) -> bool:
    return section.on_grid and (section.at_bench or not section.fold)


def _is_written(field: Field) -> bool:
    """Whether someone at the bench has to note it."""
    return isinstance(field, Input) and not (isinstance(field, Source) or field.is_only_from_sample)


def _with_room(block: Block) -> Block:
    """Return a block with a new sheet's columns and repeats, and one more column where the page has the width."""
    section = replace(block.section, fields=[field for field in block.section.fields if _is_written(field)])
    shown = sum(not cell.spare for cell in block.rows[0].cells)
    columns = shown + (not section.down and shown % _MOST_ACROSS > 0)
    rows = [row for row in block.rows if _is_written(row.field) and not row.spare]
    return Block(section, [replace(row, cells=row.cells[:columns]) for row in rows])


def _plan_of(worksheet: Worksheet) -> dict[str, str]:
    """Return the cells that are settled before the test, such as the method and its sieves, but no weighing."""
    schema, cells = worksheet.kind.schema, worksheet.cells
    chosen = {path: text for path, text in cells.items() if (field := schema.inputs.get(path)) and field.options}
    supplied = {path: each.text for path, each in worksheet.links.supplied.items() if path in schema.inputs}
    supplied = {} if worksheet.sheet.basis_withdrawn else supplied
    planned = schema.initial | schema.preset({}, schema.initial | chosen)
    return {path: text for path, text in (planned | supplied | chosen).items() if text and cells.get(path) == text}


def _parts(sheet: Sheet, plan: Mapping[str, str]) -> Iterator[Part]:
    blocks = Layout(sheet.kind.schema, plan, {}, room=True).blocks().values()
    for block in (_with_room(each) for each in blocks if _is_on_paper(each.section) and each.rows):
        if block.rows:
            is_across = block.section.table and not block.section.down
            yield Part(block.section.title, block.section.table, block.in_parts(_MOST_ACROSS) if is_across else [block])


def blank_response(sheet: Sheet) -> HttpResponse:
    address = Laboratory.current().url_of(sheet.get_absolute_url())
    context = {
        "sheet": sheet,
        "sample": sheet.sample,
        "parts": list(_parts(sheet, _plan_of(Worksheet(sheet)))),
        "qr_code": address and qr_code(address),
    }
    return paper_response("reports/pdf/blank.html", context, f"blank-{sheet.kind_slug}-{sheet.pk}.pdf", sheet.station)
