"""Opening a layer with its sheet, going on to the next, retesting, and putting mistakes right."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.stations import if_open, settle_station
from apps.audit import services as audit
from apps.core import registry
from apps.core.chainage import format_chainage
from apps.core.errors import ConflictError
from apps.core.kinds import Kind
from apps.core.links import EquipmentList
from apps.core.places import label_of
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, key_of
from apps.layers import field_sheets, state
from apps.layers.spots import extent_of, spots_of, spots_on
from apps.samples import services as samples
from apps.samples.models import Layer, Sample, Sampler, WorkItem
from apps.sheets.models import COMPLETED, EDITABLE, Sheet, Status
from apps.sheets.services import entry, lifecycle
from apps.sheets.storage import Store
from apps.sheets.worksheet import Worksheet

PLACE = ("work_item_id", "place", "from_m", "to_m", "side", "number", "width_m")
MAX_NAME_ON_SAMPLE = 54  # what a sample's position has left beside a stretch and a layer's number
_OF_ONE_SHEET = ("points.", "reasons.", "tested_on", "remarks")


def save_layer(actor: User, layer: Layer, reason: str = "") -> None:
    if layer.pk:
        _change(actor, layer, reason)
    else:
        open_layer(actor, layer)


@transaction.atomic
def open_layer(actor: User, layer: Layer, cells: Mapping[str, str] | None = None, **of_sample: Any) -> Sheet:
    """Open a layer with its own sample, which takes the fields `of_sample`, and return its first sheet."""
    require(actor, Permission.ENTER)
    settle_station(actor, layer)
    test = _validate(layer)
    details = test.sample_details if test else None
    known = details if isinstance(details, dict) else {}
    if test and test.project != layer.work_item.project:  # only the pit is shared, and not that client's words
        known = {"source": known.get("source", "")}
    layer.material_source = layer.material_source or known.get("source", "")
    samples.save_record(actor, layer, "", "layer")
    sample = Sample(
        project=layer.work_item.project,
        work_item=layer.work_item,
        layer=layer,
        is_layers_own=True,
        station=layer.station,
        material=known.get("material") or layer.work_item.name[:150],
        sampled_by=Sampler.LABORATORY,
        witness=layer.witness,
        **_sample_fields(layer),
        **of_sample,
    )
    samples.register_samples(actor, [sample])
    source = {"source": str(test.pk)} if test else {}
    return entry.request_prepared(actor, sample, registry.get(field_sheets.KIND), {**(cells or {}), **source})


def _sample_fields(layer: Layer) -> dict[str, object]:
    """Return the fields by which the layer's own sample describes it. A sample's chainage is the main line's."""
    with translation.override(settings.LANGUAGE_CODE):
        if not layer.place:
            where = f"– {layer.stretch.partition(' – ')[2]}"
        elif layer.is_at_chainage:
            where = Truncator(label_of(layer.place)).chars(MAX_NAME_ON_SAMPLE)
        else:
            where = Truncator(layer.place).chars(MAX_NAME_ON_SAMPLE) + layer.stretch.removeprefix(layer.place)
        position = f"{where}, {_('Layer').lower()} {layer.number}".removeprefix(", ")
    chainage_m = layer.from_m if layer.is_on_main_line else None
    return {"chainage_m": chainage_m, "position": position, "source": layer.material_source}


def _validate(layer: Layer, *, with_test: bool = True) -> Sheet | None:
    """Validate a layer, refuse one that lies where another does, and return its compaction test."""
    layer.full_clean()
    WorkItem.objects.select_for_update(no_key=True).get(pk=layer.work_item_id)
    if other := layer.overlapping().first():
        raise ValidationError({"number": _("This work item already has “%(layer)s”.") % {"layer": other}})
    if not (layer.compaction_test and with_test):
        return None
    if (
        test := Sheet.objects.without_repeats()
        .filter(pk=layer.compaction_test, kind_slug="compaction", status=Status.APPROVED)
        .first()
    ):
        return test
    raise ValidationError({"compaction_test": _("Choose an approved sheet of this kind.")})


def _locked(layer: Layer) -> Layer:
    """Lock the layer and return it as stored. Its sheets are locked first, as an approval does."""
    list(field_sheets.sheets_of(layer).select_for_update(no_key=True, of=["self"]).values_list("pk"))
    stored = Layer.objects.select_for_update(no_key=True).get(pk=layer.pk)
    if stored.struck_because:
        raise ConflictError(_("This layer has been struck out."))
    return stored


@transaction.atomic
def _change(actor: User, layer: Layer, reason: str) -> None:
    require(actor, Permission.ENTER)
    stored, sheets = _locked(layer), field_sheets.sheets_of(layer)
    if layer.work_item_id != stored.work_item_id:
        raise ValidationError(
            {"work_item": _("A layer cannot move to another work item. Strike it out, and open it there.")}
        )
    is_moved = any(getattr(layer, name) != getattr(stored, name) for name in PLACE)
    if is_moved and sheets.filter(status__in=COMPLETED).exists():
        if not actor.can(Permission.APPROVE, field_sheets.KIND):
            raise PermissionDenied(_("Only a supervisor can move or resize a layer that has an approved sheet."))
        audit.clean_reason(reason, required=True)
    settle_station(actor, layer)
    test = _validate(layer, with_test=layer.compaction_test != stored.compaction_test)
    samples.save_record(actor, layer, reason, "layer")
    vars(sample := layer.samples.get(is_layers_own=True)).update(_sample_fields(layer))
    sample.station = layer.station
    if layer.witness != stored.witness:
        sample.witness = layer.witness
    samples.update_sample(actor, sample, reason)
    for sheet in sheets.filter(status__in=EDITABLE) if test else ():
        entry.edit_cells(actor, sheet, sheet.version, {"source": layer.compaction_test}, reason)
    state.refresh(actor, [layer.pk])
    layer.refresh_from_db()


def last_sheet(layer: Layer) -> Sheet | None:
    sheets = field_sheets.sheets_of(layer)
    return sheets.in_force().last() or sheets.last()


def setup_cells(layer: Layer) -> dict[str, str]:
    """Return the cells that the layer's last sheet was set up with: the compaction test, the cone and so on."""
    if not (sheet := last_sheet(layer)):
        return {}
    worksheet = Worksheet(sheet)
    left = {path for path, each in worksheet.links.supplied.items() if each.binding} | sheet.refused.keys()
    cells = {
        path: text for path, text in worksheet.cells.items() if not (path.startswith(_OF_ONE_SHEET) or path in left)
    }
    for path, source in worksheet.links.sources.items():
        if path.endswith("source"):
            latest = source.latest_approved
            cells[path] = str(latest.pk) if latest.status == Status.APPROVED else ""
    return cells


def equipment_for(actor: User, setup: Mapping[str, str], cone: str) -> str:
    """Return the equipment of an earlier `setup`, or else of the user's last field sheet, with `cone` in it."""
    last = setup.get("equipment") or entry.last_equipment(actor, field_sheets.KIND, actor.station_id)
    codes = EquipmentList.codes(last)
    cones = set(Equipment.objects.filter(category=Category.SAND_CONE).values_list("key", flat=True))
    return ", ".join(filter(None, [*(code for code in codes if key_of(code) not in cones), cone]))


def above(layer: Layer) -> Layer:
    """Return the layer that would come next, unsaved and without a witness."""
    copied = {name: getattr(layer, name) for name in (*PLACE, "thickness_cm", "material_source")}
    level_m = None if layer.level_m is None or layer.thickness_cm is None else layer.level_m + layer.thickness_cm / 100
    return Layer(**copied | {"number": layer.number + 1, "level_m": level_m})


@transaction.atomic
def open_next(actor: User, layer: Layer) -> Layer:
    require(actor, Permission.ENTER)
    new, cells = above(layer := _locked(layer)), setup_cells(layer)
    new.compaction_test = int(cells["source"]) if cells.get("source") else None
    new.station = if_open(actor.station) or if_open(layer.station)
    open_layer(actor, new, cells)
    return new


@transaction.atomic
def add_sheet(actor: User, layer: Layer, points: Mapping[str, str] | None = None) -> Sheet:
    """Open a further sheet, set up as the layer's last one was."""
    require(actor, Permission.ENTER)
    sample = _locked(layer).samples.get(is_layers_own=True)
    return entry.request_prepared(
        actor, sample, registry.get(field_sheets.KIND), {**setup_cells(layer), **(points or {})}
    )


@transaction.atomic
def add_other_test(actor: User, layer: Layer, kind: Kind) -> Sheet:
    """Open a test in place that is not of density, such as a plate load."""
    require(actor, Permission.ENTER)
    if not kind.in_place or kind.slug == field_sheets.KIND:
        raise ValidationError({"kind": _("Choose a method of the laboratory's own that is made in place.")})
    return entry.request_prepared(actor, _locked(layer).samples.get(is_layers_own=True), kind, {})


@transaction.atomic
def blank_sheet(actor: User, layer: Layer) -> Sheet:
    """Return the layer's last sheet if it was opened for `actor` and is still blank, or else open another."""
    last = last_sheet(_locked(layer))
    is_own = last and last.status == Status.DRAFT and last.assignee == actor and not last.contributors.exists()
    if last and is_own and not any(path.startswith("points.") for path in Store(last).read()):
        return last
    return add_sheet(actor, layer)


@transaction.atomic
def retest(actor: User, layer: Layer) -> Sheet:
    """Open a sheet with the places that have failed, on any sheet in force, and have not passed since."""
    require(actor, Permission.ENTER)
    sheets = list(field_sheets.sheets_of(layer := _locked(layer)).one_per_test())
    if not (failed := [each.spot for each in field_sheets.open_failures(sheets, layer)]):
        raise ConflictError(_("No point of this layer is waiting for a retest."))
    if sheets[-1].is_editable and not spots_on(sheets[-1]):
        raise ConflictError(_("This layer already has an open sheet with no result. Retest on that one."))
    points = {}
    for index, spot in enumerate(failed[: registry.get(field_sheets.KIND).schema.tables["points"].most]):
        points[f"points.{index}.chainage"] = "" if spot.chainage_m is None else format_chainage(spot.chainage_m)
        points[f"points.{index}.offset"], points[f"points.{index}.layer"] = spot.offset, str(layer.number)
    return add_sheet(actor, layer, points)


@transaction.atomic
def attach(actor: User, layer: Layer, sheet: Sheet) -> None:
    """Make a field sheet that was opened on a sample one of the layer's, with the other tests of that sample."""
    require(actor, Permission.ENTER)
    layer, sample = _locked(layer), sheet.sample
    if sheet.kind_slug != field_sheets.KIND or sample is None or sample.layer_id:
        raise ValidationError({"sheet": _("Choose a field density sheet that belongs to no layer yet.")})
    if {sample.project, sheet.project} != {layer.work_item.project} or sample.work_item not in (None, layer.work_item):
        raise ValidationError({"sheet": _("This sheet belongs to another project or work item.")})
    spots = spots_of(sample.sheets.without_repeats().filter(kind_slug=sheet.kind_slug, status__in=COMPLETED))
    if spots and not actor.can(Permission.APPROVE, field_sheets.KIND):
        raise PermissionDenied(_("An approved sheet can accept a layer, so only a supervisor can attach one."))
    if spots and not any(extent_of(layer).holds(spot.chainage_m, spot.offset, spot.layer) for spot in spots):
        raise ValidationError({"sheet": _("None of this sheet's points lies within the layer.")})
    if (required := layer.work_item.required_k_pct) and any(spot.passed and spot.k_pct < required for spot in spots):
        raise ValidationError({"sheet": _("This sheet was judged against a lower K than the work item requires.")})
    sample.layer, sample.work_item = layer, layer.work_item
    samples.update_sample(actor, sample)
    state.refresh(actor, [layer.pk])


@transaction.atomic
def detach(actor: User, layer: Layer, sheet: Sheet, reason: str) -> None:
    """Undo `attach`. A sheet that was opened on the layer stays with it, and can only be voided."""
    require(actor, Permission.APPROVE, field_sheets.KIND)
    reason, sample = audit.clean_reason(reason, required=True), sheet.sample
    if sample is None or sample.layer != _locked(layer) or sample.is_layers_own:
        raise ValidationError({"sheet": _("Only a sheet that was attached to this layer can be detached.")})
    sample.layer = None
    samples.update_sample(actor, sample, reason)
    state.refresh(actor, [layer.pk])


@transaction.atomic
def strike_out(actor: User, layer: Layer, reason: str) -> None:
    """Strike out a layer that was opened by mistake, or dug up. Its sheets are voided."""
    require(actor, Permission.ENTER)
    reason, layer = audit.clean_reason(reason, required=True), _locked(layer)
    for sheets in (field_sheets.sheets_of(layer), field_sheets.other_sheets_of(layer)):
        for sheet in sheets.in_force().reverse():
            lifecycle.void(actor, sheet, reason)
    layer.refresh_from_db()
    layer.struck_because = reason
    samples.save_record(actor, layer, "", "layer")


def cancellation_refusal(sample: Sample, **signal: Any) -> str:
    return _("This is the test of a layer. Strike the layer out instead.") if sample.is_layers_own else ""
