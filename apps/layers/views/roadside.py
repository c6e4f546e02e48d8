"""The page for a phone at the roadside, and what its script calls."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from rest_framework import serializers

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.audit.receipts import once
from apps.core import registry
from apps.core.errors import ConflictError
from apps.core.fields import Number
from apps.layers import field_sheets, roadside, services
from apps.samples.models import Layer, LayerState, Side
from apps.sheets.models import Sheet, Status
from apps.sheets.services import late_values
from apps.sheets.services.results import follow_surroundings
from apps.web.api.serializers import IdField
from apps.web.requests import Request

_POINT = (
    "sand_before_g",
    "sand_after_g",
    "soil_g",
    "ring_soil_g",
    "wet_density_g_cm3",
    "moisture_pct",
    "oversize_pct",
    "day",
)
_SETUP = (
    "tested_on",
    "equipment",
    "cone_no",
    "sand_density_g_cm3",
    "cone_sand_g",
    "ring_g",
    "ring_cm3",
    "density_method",
)


class StepSerializer(serializers.Serializer[Any]):
    """One thing that was done on the phone. It keeps its `id` however often it is sent."""

    id = serializers.CharField(max_length=64)
    user = serializers.IntegerField()
    action = serializers.ChoiceField(["cells", "anew", "next", "retest", "submit"])
    sheet = IdField(
        queryset=Sheet.objects.without_repeats().filter(kind_slug=field_sheets.KIND, sample__layer__isnull=False)
    )
    onto = IdField(queryset=Layer.objects.all(), default=None)  # the layer of a new sheet, if not that of `sheet`
    is_retest = serializers.BooleanField(default=False)  # the next sheet of the same layer, not the layer above
    version = serializers.IntegerField(default=0)
    cells = serializers.DictField(child=serializers.CharField(allow_blank=True), default=dict)
    seen = serializers.DictField(child=serializers.CharField(allow_blank=True), default=dict)
    seen_at = serializers.DateTimeField(default=None)


@requires(Permission.ENTER)
@never_cache
def page(request: Request) -> HttpResponse:
    if request.GET.get("user", str(request.user.pk)) != str(request.user.pk):
        return redirect("layers:roadside")  # or a phone would keep this person's page as another's
    inputs = (schema := registry.get(field_sheets.KIND).schema).inputs
    facts = {
        "ranges": {path: [field.low, field.high] for path, field in inputs.items() if isinstance(field, Number)},
        "labels": {path: field.label for path, field in inputs.items()},
        "apparatus": [name for name in _SETUP if name != "tested_on"],
        "mostPoints": schema.tables["points"].most,
        "words": dict(
            [*Status.choices, *LayerState.choices, *Side.choices, *schema.results["verdict"].options.items()]
        ),
    }
    context = {
        "facts": facts,
        "scope": Scope.asked(request),
        "point_fields": [inputs[f"points.*.{name}"] for name in _POINT],
        "setup_fields": [inputs[name] for name in _SETUP],
    }
    return render(request, "layers/roadside.html", context)


@requires(Permission.VIEW)
def worker(request: Request) -> HttpResponse:
    """Serve the service worker. It controls only pages below its own address, so it is no static file."""
    return HttpResponse(Path(str(finders.find("layers/roadside/worker.js"))).read_bytes(), "text/javascript")


@polled
@requires(Permission.ENTER)
@never_cache
def day(request: Request) -> HttpResponse:
    layers, asked = roadside.layers_for(request.user, Scope.asked(request)), request.GET.get("layer", "")
    if asked.isascii() and asked.isdigit() and len(asked) < 16:
        layers = list(dict.fromkeys([*Layer.objects.laid().filter(pk=asked), *layers]))
    cards = [card for layer in layers for card in roadside.cards_of(layer)]
    cards = [card for card in cards if card["sheet"] not in request.user.unseen]
    return JsonResponse({"user": request.user.pk, "layers": cards})


def _do(request: Request, step: dict[str, Any]) -> int:
    """Carry out one step, and return the id of the sheet that the phone goes on with."""
    user, sheet = request.user, step["sheet"]
    layer = sheet.sample.layer
    match step["action"]:
        case "cells":
            roadside.store_cells(user, sheet, step["cells"], step["seen"], step["seen_at"])
        case "anew":
            sheet = roadside.put_on_new_sheet(user, step["onto"] or layer, layer, step["cells"])
        case "next" if step["is_retest"]:
            sheet = services.add_sheet(user, layer)
        case "next":
            sheet = roadside.open_above(user, layer)
        case "retest":
            sheet = services.retest(user, layer)
        case _:
            roadside.submit(user, layer, sheet, step["version"])
    return int(sheet.pk)


def _card(sheet_id: int) -> dict[str, Any]:
    sheet = get_object_or_404(Sheet, pk=sheet_id)
    return roadside.card_of(get_object_or_404(Layer, samples=sheet.sample_id), sheet)


@requires(Permission.ENTER)
@require_POST
def sync(request: Request) -> HttpResponse:
    try:
        given = StepSerializer(data=json.loads(request.body))
    except (ValueError, RecursionError):
        given = StepSerializer(data=None)
    if not given.is_valid():
        return JsonResponse(
            {"detail": _("The server did not take the last change. It is kept on this device.")}, status=400
        )
    step = given.validated_data
    if step["user"] != request.user.pk:
        # A colleague has logged in on this phone since, and must not sign for it.
        return JsonResponse({"user": request.user.pk}, status=401)
    if step["sheet"].pk in request.user.unseen:
        detail = _("This could show the first result of a test that you are repeating. Submit your repeat first.")
        return JsonResponse({"detail": detail}, status=400)
    content = json.dumps([step["action"], step["sheet"].pk, step["cells"]], sort_keys=True)
    try:
        return JsonResponse(
            {"layer": _card(once(request.user, f"roadside {step['id']}", content, lambda: _do(request, step)))}
        )
    except (ConflictError, PermissionDenied, ValidationError) as error:
        follow_surroundings(Sheet.objects.get(pk=step["sheet"].pk))  # the refusal may be for a new deviation
        detail = roadside.explain(error, step["sheet"])
        with suppress(PermissionDenied, ValidationError):
            if step["action"] == "cells" and late_values.note(request.user, step["sheet"], step["cells"]):
                detail += " " + _("Your values are noted on the sheet, where its approver sees them.")
        refusal = {"detail": detail, "changed": getattr(error, "paths", []), "layer": _card(step["sheet"].pk)}
        return JsonResponse(refusal, status=409)
