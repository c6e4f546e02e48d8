"""What the grid's script calls."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.middleware import polled
from apps.accounts.roles import Permission
from apps.audit.receipts import once
from apps.audit.services import Changes
from apps.core.errors import ConflictError
from apps.sheets.models import OPEN, Sheet
from apps.sheets.services import entry, late_values, merging
from apps.sheets.views.state import GridState, stamp_of
from apps.sheets.worksheet import Worksheet
from apps.web.requests import Request

_CELL_PREFIX = "cell:"


class SaveForm(forms.Form):
    version = forms.IntegerField()
    user = forms.IntegerField()
    reason = forms.CharField(required=False)
    key = forms.CharField(required=False, max_length=64)
    seen_at = forms.DateTimeField(required=False)  # the sheet's `updated_at` when typing began
    is_late = forms.BooleanField(required=False)  # the page knows that the sheet has closed


def _state(request: Request, pk: int, status: int = 200, **besides: Any) -> JsonResponse:
    """Answer with the pieces of the sheet's state that the page's `Pieces-Held` header does not list."""
    worksheet = Worksheet(Sheet.objects.select_related("sample").get(pk=pk))
    found = GridState(worksheet, request.user).answer_for(request.headers.get("Pieces-Held", "").split())
    return JsonResponse(
        found | besides, status=status, json_dumps_params={"ensure_ascii": False, "separators": (",", ":")}
    )


@polled
@requires(Permission.VIEW)
@never_cache
def state(request: Request, pk: int) -> HttpResponse:
    sheet = get_object_or_404(Sheet.objects.defer("outcome", "snapshot"), pk=pk)
    return HttpResponse(status=204) if request.GET.get("stamp") == stamp_of(sheet) else _state(request, pk)


@requires(Permission.ENTER)
@require_POST
def save(request: Request, pk: int) -> HttpResponse:
    """Save typed cells, and answer with the sheet's state, also on a conflict, so that the script can merge.

    `changes` is what the first request with this `key` did. So the key without cells asks after a save whose answer
    was lost. If that save has not come, the answer is null, and it can no longer be stored. `withheld` is what
    it would have filled in over a colleague's value.
    """
    sheet, form = get_object_or_404(Sheet.objects.defer("outcome"), pk=pk), SaveForm(request.POST)
    if not form.is_valid():
        return JsonResponse({"detail": form.errors.as_text()}, status=400)
    if form.cleaned_data["user"] != request.user.pk:
        # A colleague has logged in at this browser since. What was typed is not theirs to sign.
        return HttpResponse(status=401)
    typed = {
        name.removeprefix(_CELL_PREFIX): text for name, text in request.POST.items() if name.startswith(_CELL_PREFIX)
    }

    given = form.cleaned_data

    def work() -> merging.Merged | None:
        if not typed:
            return None
        edits = entry.usual_equipment(request.user, sheet) | typed
        return merging.merge(request.user, sheet, given["version"], edits, given["seen_at"], given["reason"])

    try:
        if given["is_late"]:
            return _state(request, pk, status=200 if late_values.note(request.user, sheet, typed) else 409)
        scope, needs_receipt = sheet.receipt_scope, given["key"] and sheet.status in OPEN
        merged = once(request.user, f"{scope} {given['key']}", "", work, scope) if needs_receipt else work()
    except ConflictError:
        return _state(request, pk, status=409)
    except ValidationError as error:
        return JsonResponse({"detail": " ".join(error.messages)}, status=400)
    except PermissionDenied as error:
        return JsonResponse({"cause": str(error)}, status=403)
    if merged is None:
        return _state(request, pk, changes=None)
    changes, withheld = (_displayed(sheet, each) for each in merged)
    questions = {
        path: {"value": new, "label": sheet.kind.schema.describe(path)} for path, (_old, new) in withheld.items()
    }
    return _state(request, pk, changes=changes, withheld=questions)


def _displayed(sheet: Sheet, changes: Changes) -> dict[str, list[str]]:
    field_at = sheet.kind.schema.input_at
    return {path: [*map(field.display, texts)] for path, texts in changes.items() if (field := field_at(path))}
