"""The readings of one sheet. Each list that the file gives replaces the sheet's, and other cells stay."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.cells import indexes_in
from apps.core.tables.grid import Grid
from apps.core.tables.sheets import read_sheet
from apps.exchange.importing.plan import Plan
from apps.exchange.models import Import
from apps.sheets.models import EDITABLE
from apps.sheets.services.entry import MAX_CELLS_AT_ONCE, edit_cells
from apps.sheets.services.locking import lock
from apps.sheets.storage import Store

_SHOWN = 200


def _list_of(path: str) -> str:
    return next((name for name, _index in indexes_in(path)), "")


def plan(job: Import, grid: Grid) -> Plan:
    sheet: Any = job.sheet
    gatherer, held, schema = read_sheet(sheet.spec, grid), Store(sheet).read(), sheet.spec.schema
    cells = gatherer.finish(whole=False)
    replaced = set(map(_list_of, cells)) - {""}
    edits = {path: "" for path in held if _list_of(path) in replaced} | cells
    edits = {path: text for path, text in edits.items() if text != held.get(path, "")}

    def apply() -> None:
        lock(sheet, EDITABLE)
        paths = list(edits)
        for start in range(0, len(paths), MAX_CELLS_AT_ONCE):
            part = {path: edits[path] for path in paths[start : start + MAX_CELLS_AT_ONCE]}
            edit_cells(job.by, sheet, sheet.version, part, job.reason)

    def worded(path: str, text: str) -> str:
        field = schema.input_at(path)
        return str(field.wording(field.display(text))) if text else ""

    counts = {
        _("Cells to fill"): sum(path not in held for path in edits),
        _("Cells that change"): sum(path in held for path in edits),
        _("Already in LabDat"): len(cells.keys() - edits.keys()),
    }
    changing_first = sorted(edits, key=lambda path: path not in held)[:_SHOWN]
    rows = [
        [schema.describe(path), worded(path, held.get(path, "")), worded(path, edits[path])] for path in changing_first
    ]
    return Plan(gatherer.remarks, counts, [_("Cell"), _("Old value"), _("New value")], rows, apply if edits else None)
