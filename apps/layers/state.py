"""Keeping each layer's state in step with its approved sheets."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.errors import ConflictError
from apps.layers import field_sheets, grounds
from apps.layers.calculation import rules
from apps.layers.spots import extent_of, spots_on
from apps.reports.models import Report, own_report
from apps.samples.models import Layer, LayerState, Sample
from apps.sheets.models import COMPLETED, WITHDRAWN, Sheet, Status, Use

# The fields of a work item that decide whether a point passes.
PASS_RULES = ("required_k_pct", "short_share_pct", "short_by_pct")
NO_LONGER_ACCEPTED = gettext_lazy(
    "This report passes a layer that is no longer accepted. Ask the laboratory for its latest report."
)


def refresh(actor: User, layers: Iterable[int | None]) -> None:
    """Work out each layer's state again, and store and audit any change."""
    for layer in Layer.objects.filter(pk__in=layers).select_for_update(no_key=True).order_by("pk"):
        if (state := field_sheets.state_from(field_sheets.completed_spots(layer), layer)) != layer.state:
            audit.log(actor, layer, Action.CHANGED, {"state": (layer.state, state)})
            Layer.objects.filter(pk=layer.pk).update(state=state, version=layer.version + 1)


def follow(sheet: Sheet, actor: User, **signal: Any) -> None:
    """Refresh the sheet's own layer, and the layers whose sheets rest on it at any depth."""
    reached = latest = {each.pk for each in sheet.lineage()}
    while latest := set(Use.objects.filter(source__in=latest).values_list("sheet", flat=True)) - reached:
        reached = reached | latest
    concerned = Sheet.objects.filter(pk__in=reached, kind_slug=field_sheets.KIND, sample__layer__isnull=False)
    refresh(actor, set(concerned.values_list("sample__layer", flat=True)))


def follow_approval(sheet: Sheet, actor: User, **signal: Any) -> None:
    if sheet.repeat_of_id:
        return
    if layer := sheet.kind_slug == field_sheets.KIND and sheet.sample and sheet.sample.layer:
        _refuse_out_of_turn(layer, sheet)
        _note_basis(sheet)
    follow(sheet, actor)


def _refuse_out_of_turn(layer: Layer, sheet: Sheet) -> None:
    """Refuse to pass a layer, or a retest, while a failure that the report omits is on an open sheet."""
    others = field_sheets.sheets_of(layer).one_per_test().open()
    if (sheet.snapshot or {})["layer"]["state"] != LayerState.ACCEPTED:
        others = others.filter(pk__lt=sheet.lineage()[-1].pk)
    if any(_fails_layer(other, layer, besides=sheet) for other in others):
        raise ConflictError(
            _("Another sheet of this layer has a failure and is not approved yet. Deal with that first.")
        )


def _fails_layer(sheet: Sheet, layer: Layer, besides: Sheet) -> bool:
    """Whether an open sheet has a failure that the allowance would not cover, if it were approved first."""
    if not (short := field_sheets.shortfalls_on(sheet, layer)):
        return False
    found = rules.failures([*field_sheets.completed_spots(layer, besides), *spots_on(sheet)], extent_of(layer))
    return bool(short - {each.latest for each in found if each.is_allowed})


def follow_voiding(sheet: Sheet, actor: User, **signal: Any) -> None:
    layer = sheet.sample.layer if sheet.sample and sheet.kind_slug == field_sheets.KIND and not sheet.amends else None
    if layer and not actor.can(Permission.APPROVE) and field_sheets.shortfalls_on(sheet, layer):
        raise PermissionDenied(_("This sheet holds a failure, so only a supervisor can void it."))
    follow(sheet, actor)


def follow_rules(samples: QuerySet[Sample], actor: User, **signal: Any) -> None:
    if set(PASS_RULES).intersection(signal.get("changes", ())):
        refresh(actor, samples.values_list("layer", flat=True))


def _note_basis(sheet: Sheet) -> None:
    """Record that the sheet's verdict rests on the layer's other sheets, and flag those whose basis it changes."""
    others = sheet.snapshot["layer"]["other_sheets"] if sheet.snapshot else []
    Use.objects.bulk_create([Use(sheet=sheet, source_id=each["sheet"]) for each in others])
    for earlier in sheet.lineage()[1:]:
        uses = Use.objects.filter(source=earlier, sheet__kind_slug=sheet.kind_slug).exclude(sheet__status__in=WITHDRAWN)
        if _results_of(earlier) == _results_of(sheet):
            uses.update(is_in_doubt=False)
        elif _results_of(sheet.lineage()[1]) != _results_of(sheet):
            uses.update(is_in_doubt=True)


def _results_of(sheet: Sheet) -> list[object]:
    spots = spots_on(sheet)
    return [
        (spot.chainage_m, spot.offset, spot.layer, spot.passed or (spot.k_pct, spot.tested_on, spot.conditional))
        for spot in spots
    ]


def report_of(layer: Layer) -> Report | None:
    """Return the report with the layer's present verdict: its last approved sheet's, if that covers the rest."""
    completed = list(field_sheets.sheets_of(layer).filter(status__in=COMPLETED))
    approved = sorted((each for each in completed if each.status == Status.APPROVED), key=lambda each: each.status_at)
    if not approved or not (told := (approved[-1].snapshot or {}).get("layer")):
        return None
    covered = {approved[-1].pk, *(each["sheet"] for each in told["other_sheets"])}
    is_current = told["id"] == layer.pk and told["state"] == layer.state and covered == {each.pk for each in completed}
    return own_report(approved[-1]) if is_current else None


def warning_for(report: Report, **signal: Any) -> str:
    """Return a warning if the report passes a layer that is no longer accepted, or whose grounds have failed since."""
    passing = report.sheets.filter(snapshot__layer__state=LayerState.ACCEPTED)
    nearly = LayerState.CONDITIONAL_PASS
    told = report.sheets.filter(snapshot__layer__state__in=[LayerState.ACCEPTED.value, nearly.value])
    is_as_told = Q(sample__layer__state=LayerState.ACCEPTED) | Q(
        snapshot__layer__state=nearly, sample__layer__state=nearly
    )
    if told.exclude(is_as_told).exists():
        return str(NO_LONGER_ACCEPTED)
    late = grounds.late_findings(set(Layer.objects.filter(samples__sheets__in=passing)))
    if any(grounds.is_breach(each) for own in late.values() for each in own):
        return _(
            "Since this report passed the layer, a deviation has been found in its material, method, lift, "
            "number of points or the ground beneath. Ask the laboratory whether it still stands."
        )
    return ""
