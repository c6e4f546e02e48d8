"""Blank tables, for people to fill in and import."""

import re
from collections import Counter
from collections.abc import Iterator

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils.text import capfirst
from django_stubs_ext import StrOrPromise

from apps.core import registry
from apps.core.fields import Chainage, Input
from apps.core.kinds import Kind
from apps.core.links import Apparatus, Source
from apps.exchange.imports import sheet_table
from apps.exchange.imports.reading.columns import Column
from apps.exchange.imports.subjects import equipment, samples
from apps.exchange.imports.subjects.old_tests import REPORT
from apps.exchange.imports.subjects.stated import result_columns
from apps.exchange.imports.subjects.stations import station_columns, stations_by_key
from apps.exchange.shared.responses import table_response
from apps.sheets.models import Sheet
from apps.tables.writing import Heading

_RECORDS = {"samples": samples.COLUMNS, "equipment": equipment.COLUMNS, "tins": equipment.TIN_COLUMNS}


def _result_headings(kind: Kind) -> Iterator[StrOrPromise]:
    yield from (column.label for column in (*samples.IDENTITY, REPORT))
    sections = (section for section in kind.schema.sections if not section.fold)
    inputs = [(section, field) for section in sections for field in section.fields if isinstance(field, Input)]
    labels = Counter(str(field.label) for _section, field in inputs)
    for section, field in inputs:
        if section.group or field.widget == "equipment" or isinstance(field, Apparatus | Source):
            continue
        # A label that the sample or another table has too would not say which cell is meant.
        is_shared = section.table and section.table.titles and labels[str(field.label)] > 1
        yield section.pattern(field) if is_shared or isinstance(field, Chainage) else _with_unit(field)
    yield from map(_with_unit, result_columns(kind))


def _with_unit(quantity: Input | Column) -> str:
    return f"{quantity.label} ({quantity.unit})".removesuffix(" ()")


def template(name: str, suffix: str) -> FileResponse:
    """Return the blank table `name`, which is samples, equipment, tins, a kind, or `results-` and a kind.

    `sheet-` and an id is that sheet's kind, in the version that the sheet has.
    """
    kinds = {kind.slug: kind for kind in registry.kinds()}
    of_sheet = re.fullmatch(r"sheet-([0-9]{1,15})", name)
    if kind := get_object_or_404(Sheet, pk=of_sheet[1]).kind if of_sheet else kinds.get(name):
        rows = sheet_table.rows_of(kind, f"{kind.title} · LabDat", kind.schema.initial, None)
        return table_response(kind.slug, suffix, rows, sheet_table.WIDTHS)
    if name in _RECORDS:
        station = [] if name == "samples" else station_columns(stations_by_key())
        headings = [column.label for column in (*_RECORDS[name], *station)]
    elif (kind := kinds.get(name.removeprefix("results-"))) and not kind.calibrates:
        headings = list(dict.fromkeys(_result_headings(kind)))  # a typed result is a cell too
    else:
        raise Http404
    return table_response(name, suffix, [[Heading(capfirst(each)) for each in headings]])
