from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseStopPolling

from apps.accounts.access import requires
from apps.accounts.models import Laboratory
from apps.accounts.roles import Permission, Role
from apps.demo import entrance, instruments
from apps.demo.suggestions import SUGGESTIONS
from apps.gateway.services import arming
from apps.sheets.models import Sheet
from apps.web.pages import refusals_as_messages
from apps.web.requests import Request


@login_not_required
def built(request: HttpRequest) -> HttpResponse:
    """Move the progress page on. Until the demo is built, `while_building` answers here instead."""
    return HttpResponseStopPolling(headers={"HX-Refresh": "true"})


@login_not_required
@require_POST
def enter(request: Request) -> HttpResponse:
    """Log in as one of the demo's roles, and take staff back to the page that was open."""
    if not (user := entrance.open_to(request).get(request.POST.get("role", ""))):
        raise Http404
    entrance.enter(request, user)
    onward = request.POST.get("next", "")
    is_followed = user.can(Permission.VIEW) and url_has_allowed_host_and_scheme(onward, request.get_host())
    return HttpResponseRedirect(onward) if is_followed else redirect("overview:home")


@requires(Permission.VIEW)
@require_POST
def try_out(request: Request) -> HttpResponse:
    """Prepare one of the things to try, and open it in the role that it needs."""
    accounts, suggestion = entrance.open_to(request), SUGGESTIONS.get(request.POST.get("suggestion", ""))
    if not (suggestion and {suggestion.role, Role.TECHNICIAN} <= accounts.keys()):
        raise Http404
    with refusals_as_messages(request):
        with transaction.atomic():
            address = suggestion.prepare(accounts[Role.TECHNICIAN])
        entrance.enter(request, accounts[suggestion.role])
        messages.info(request, str(suggestion.steps))
        return redirect(address)
    return redirect("overview:home")


@requires(Permission.ENTER)
@require_POST
def simulate(request: Request, sheet_pk: int) -> HttpResponse:
    """Press Print on a simulated instrument. A real laboratory has no such button."""
    sheet = get_object_or_404(Sheet, pk=sheet_pk)
    chosen = [each for each in arming.devices_for(sheet.kind) if str(each.pk) == request.POST.get("device")]
    if not (chosen and Laboratory.current().is_demo):
        raise Http404
    instruments.press_print(*chosen)
    return HttpResponse(status=204)
