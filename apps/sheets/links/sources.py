"""The approved sheets that a cell may name as its source, and what is taken from them."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.cells import neighbour
from apps.core.i18n import display
from apps.core.kinds import Kind
from apps.core.links import Apparatus, Source
from apps.samples.models import Project
from apps.samples.sources import of_source, source_key
from apps.sheets.links.own_tests import suitable
from apps.sheets.links.records import offered_by
from apps.sheets.models import WITHDRAWN, Sheet

MAX_CHOICES = 200


def candidates(sheet: Sheet, field: Source) -> list[Sheet]:
    """Return the approved sheets that a cell may name, newest first."""
    if field.own == "only" or field.when:
        return list(suitable(Sheet.objects.filter(sample=sheet.sample_id), field).for_lists()[:MAX_CHOICES])
    return on_offer(sheet.project, field, sheet.sample.source if sheet.sample else "")


def on_offer(project: Project | None, field: Source, material_source: str = "") -> list[Sheet]:
    """Return a project's sheets for a cell, then any that other projects can lend, in the order of their sources.

    Those from `material_source` lead the others, and are offered however old they are.
    """
    own = list(suitable(Sheet.objects.of_project(project), field).for_lists()[:MAX_CHOICES])
    if not field.any_project:
        return own
    others, wanted = (
        suitable(Sheet.objects.exclude(approved_for=project), field).for_lists(),
        source_key(material_source),
    )
    likely = of_source(others, "sample__source", material_source)[:MAX_CHOICES] if wanted else ()

    def rank(sheet: Sheet) -> tuple[bool, bool, str, int]:
        name = source_key(_detail(sheet, "source"))
        return not name, name != wanted, name, -sheet.pk

    return own + sorted({*likely, *others[:MAX_CHOICES]}, key=rank)


def _detail(sheet: Sheet, name: str) -> str:
    return details.get(name, "") if isinstance(details := sheet.sample_details, dict) else ""


def in_brief(sheet: Sheet, seen_from: Project | None = None) -> str:
    """Return an approved sheet's label in a list of choices. Another project's begins with its source of material."""
    results = "; ".join(f"{text} {field.unit}".strip() for field, text in sheet.headline[:2])
    revision = f"{_('Revision')} {sheet.revision}" if sheet.revision > 1 or sheet.status in WITHDRAWN else ""
    parts = [sheet.subject_code, results, _detail(sheet, "material"), revision, display(sheet.tested_on or "")]
    if seen_from and sheet.approved_for_id not in (None, seen_from.pk):
        parts = [_detail(sheet, "source"), *parts, str(sheet.approved_for)]
    return " · ".join(filter(None, parts))


def as_taken_now(snapshot: Mapping[str, Any], kind: Kind) -> dict[str, str]:
    """Return a snapshot's cells, with what this release also takes from the sheets that they name."""
    cells: dict[str, str] = dict(snapshot["cells"])
    for path, field in kind.schema.inputs.items():
        if isinstance(field, Source) and path in snapshot["sources"]:
            offered = offered_by(Sheet.objects.get(pk=snapshot["sources"][path]["sheet"]))
            cells = {neighbour(path, name): offered[at] for name, at in field.takes.items() if at in offered} | cells
    return cells


def taken_from(source: Sheet, kind: Kind) -> tuple[int | None, dict[str, str | None]]:
    """Return all that a sheet of `kind` relies on in `source`: its project, and the values that are copied."""
    fields = [field for field in kind.schema.inputs.values() if isinstance(field, Source | Apparatus)]
    limitable = source.kind.limitable
    offered = offered_by(source, limitable)
    taken = {name: offered.get(name) for field in fields for name in field.takes.values()}
    if any(isinstance(field, Source) and field.result_in for field in fields):
        taken |= {name: offered.get(name) for name in limitable}
        if any(each.read_at for each in limitable.values()):  # any result may bear on what is read at some condition
            taken |= source.outcome["reported"]
    return source.approved_for_id, taken | {f"sample.{name}": str(value) for name, value in source.given.items()}
