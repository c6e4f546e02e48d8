"""Filters for report templates, which render in Vietnamese."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import compress
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.core.i18n import display
from apps.reports.models import own_report
from apps.reports.printing.document import PrintedSheet, in_english
from apps.reports.printing.drafts import content_to_print
from apps.reports.printing.printable import faults_in
from apps.reports.printing.signatures import Box, rows_of_boxes
from apps.sheets.layout import Block, Cell
from apps.sheets.models import Sheet
from apps.sheets.uncertainty import plus_minus

_NUMERAL = re.compile(r"^(?:[IVX]+\.|\([a-z]\)) ")  # of a heading, which its English need not repeat

register = template.Library()
register.filter(own_report)
register.filter(Block.in_parts)


@register.filter
def both(label: StrOrPromise) -> SafeString:
    """Follow a lazy label, such as `_("Client")`, with its English if that differs. The style sheet may hide that."""
    if (english := in_english(label)) == str(label):
        return format_html("{}", label)
    return format_html('{}<span class="en" lang="en">{}</span>', label, _NUMERAL.sub("", english))


@register.simple_tag
def printing_faults(sheet: Sheet, approver: User) -> list[str]:
    """Return what the report could not print if `approver` approved the sheet."""
    return faults_in(content_to_print(sheet) | {"approver": str(approver)})


@register.simple_tag(takes_context=True)
def signature_rows(context: template.Context) -> list[Sequence[Box]]:
    testers, approvers = (", ".join(context[name]) for name in ("testers", "approvers"))
    snapshot = context["report"].snapshots[0]
    return rows_of_boxes(context["lab"], snapshot, testers, approvers, bool(context.get("names_calculator")))


@register.simple_tag(takes_context=True)
def parties(context: template.Context, witness: str, with_contract: bool) -> list[tuple[StrOrPromise, str]]:
    """Return the labels and names of the project's parties that are known, and its contract and request if asked."""
    project, sample = context["sheet"]["project"], context["sheet"]["sample"]
    contract = "; ".join(filter(None, (project["contract"], sample.get("request")))) or "—"
    items = [
        (_("Project owner"), project.get("owner")),
        (_("Contractor"), project.get("contractor")),
        (_("Supervising consultant"), project.get("consultant")),
        (_("Witnessed by"), witness),
        (_("Contract, request"), contract if with_contract else ""),
    ]
    return [(label, text) for label, text in items if text]


@register.filter
def uncertainty_in(cell: Cell, sheet: PrintedSheet) -> str:
    return plus_minus(cell.field, sheet.expanded.get(cell.path, ""))


@register.filter
def first_sentence(text: str) -> str:
    return text.partition(". ")[0].removesuffix(".") + "."


@register.simple_tag(takes_context=True)
def quantity(context: template.Context, path: str) -> SafeString:
    """Print a reading or a result of the sheet, with its label, symbol and unit."""
    return mark_safe(render_to_string("reports/pdf/quantity.html", {"of": context["sheet"].quantity(path)}).strip())


@register.inclusion_tag("reports/pdf/listed.html", takes_context=True)
def listed(context: template.Context, paths: str, heading: StrOrPromise = "") -> dict[str, object]:
    """Print the rows of a `listed` table, one quantity to a row."""
    return {"heading": heading, "quantities": [context["sheet"].quantity(path) for path in paths.split()]}


@register.inclusion_tag("reports/pdf/noted.html", takes_context=True)
def noted(context: template.Context, codes: str) -> dict[str, object]:
    """Print the notes with these codes, which the reader should see although they need no reason."""
    return {"sheet": context["sheet"], "findings": context["sheet"].notes(codes.split())}


@register.filter
def has_notes(sheet: PrintedSheet, codes: str) -> bool:
    return bool(sheet.notes(codes.split()))


@register.filter
def verdict_in(cells: Sequence[Cell]) -> str:
    """Return the verdict among a specimen's cells, if it has one."""
    verdicts = (cell for cell in cells if cell.field.name == "verdict")
    return next((key for cell in verdicts for key, label in cell.field.options.items() if label == cell.option), "")


@register.simple_tag
def specimens_with(specimens: Sequence[Any], name: str, equal_to: str = "", without: str = "") -> list[int]:
    """Return the numbers of the specimens with a value for `name`, or just that value, and none for `without`."""
    having = [(number, each) for number, each in enumerate(specimens, start=1) if each and name in each]
    return [number for number, each in having if equal_to in ("", each[name].text) and without not in each]


@register.filter
def at(items: Sequence[object], number: int) -> object:
    """Return the item with this number, counting from 1."""
    return items[number - 1]


@register.filter
def in_runs(items: list[object], most: int) -> list[list[object]]:
    return [items[start : start + most] for start in range(0, len(items), most)]


@register.filter
def numbered(items: list[object]) -> list[tuple[int, object]]:
    """Return the items that are present, each with its place in the list, from 1."""
    return [(number, each) for number, each in enumerate(items, start=1) if each]


@register.simple_tag(takes_context=True)
def struck(context: template.Context, *place: int) -> str:
    """Return the CSS class that strikes out a left-out specimen, given by its numbers."""
    places = [tuple(number for _label, number in each.specimen) for each in context["sheet"].left_out]
    return "left-out" if any(place[: len(each)] == each for each in places) else ""


@register.filter
def only(block: Block, names: str) -> Block:
    return block.only(names.split())


@register.filter
def computed(block: Block) -> Block:
    """Return the block without the specimens that have no result, and without blank rows."""
    used = [any(cell.text and not cell.is_input for cell in column) for column in block.columns]
    return _with_columns(block, used).filled


@register.simple_tag
def with_values(block: Block, is_form: bool, heading: StrOrPromise) -> Block:
    """Return the block without its empty specimens, and without its empty rows unless it is a standard's form.

    Without a `heading`, the first row heads the columns, and stays.
    """
    rows = [row for index, row in enumerate(block.rows) if is_form or not row.is_empty or not (index or heading)]
    used = [any(cell.text for cell in column) for column in block.columns]
    return _with_columns(Block(block.section, rows), used)


def _with_columns(block: Block, used: Sequence[bool]) -> Block:
    return Block(block.section, [replace(row, cells=list(compress(row.cells, used))) for row in block.rows])


@register.filter
def has_units(block: Block) -> bool:
    return any(row.field.unit for row in block.rows)


@register.filter
def filled(block: Block) -> Block:
    return block.filled


@register.filter
def plus(block: Block, other: Block) -> Block:
    """Join the rows of two sections of one table."""
    return Block(block.section, [*block.rows, *other.rows])


@register.filter
def day(iso: str) -> str:
    return display(date.fromisoformat(iso)) if iso else "—"
