"""The list of requests, a request's page, and its buttons. Clients share them with staff."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.reports.models import Report
from apps.requests import forms, opening, services
from apps.requests.filters import filters_for
from apps.requests.models import LabRequest
from apps.requests.printing import request_response
from apps.requests.states import State, lost_among
from apps.samples.models import Sample
from apps.sheets.models import Sheet, Status
from apps.web import pages
from apps.web.requests import Request


def find(request: Request, pk: int) -> LabRequest:
    return get_object_or_404(LabRequest.objects.visible_to(request.user).for_lists(), pk=pk)


@requires(Permission.RECEIVE)
def requests(request: Request) -> HttpResponse:
    rows = LabRequest.objects.visible_to(request.user).for_lists()
    return pages.list_page(request, "requests/list.html", filters_for(request.user), rows)


@requires(Permission.RECEIVE)
def detail(request: Request, pk: int) -> HttpResponse:
    asked = find(request, pk)
    reports = Report.objects.visible_to(request.user).current().filter(sheets__requests=asked).distinct()
    context = {"asked": asked, "reports": reports.for_lists(), "may_change": services.may_change(request.user, asked)}
    if request.user.can(Permission.VIEW):
        sheets = Sheet.objects.for_lists().filter(requests=asked).exclude(status=Status.SUPERSEDED)
        received = asked.standing_sheets().filter(sample__layer=None).values("sample")
        samples = Sample.objects.filter(pk__in=received, cancelled_because="")
        context |= {
            "sheets": sheets.order_by("sample_id", "pk"),
            "samples": samples.order_by("pk") if asked.has_samples else (),
            "has_lost": not asked.closed_as and lost_among(asked.pk).exists(),
            "differences": opening.differences(asked),
            **pages.history(request, asked),
        }
    return render(request, "requests/request.html", context)


@requires(Permission.REQUEST)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    asked = find(request, pk) if pk else LabRequest()
    if pk and request.method != "POST" and not services.may_change(request.user, asked):
        return redirect(asked)
    initial = {name: request.GET[name] for name in ("project", "retest_of") if name in request.GET}
    form = forms.form_for(request.user, pages.posted(request), instance=asked, initial=initial)

    def act() -> str:
        services.save_request(request.user, form.record, form.reason)
        return asked.get_absolute_url()

    title, back = (str(asked), asked.get_absolute_url()) if pk else (_("New request"), reverse("requests:list"))
    return pages.form_page(request, form, act, "requests/form.html", title=title, back=back)


@requires(Permission.ENTER)
@require_POST
def open_sheets(request: Request, pk: int) -> HttpResponse:
    """Open what the request lacks, then go where its readings are typed."""
    asked = find(request, pk)
    with pages.refusals_as_messages(request):
        try:
            opening.open_request(request.user, asked)
        except ValidationError:
            if not (asked.is_for_layer and opening.lacking_for_layer(asked)):
                raise
            messages.error(request, _("To open the layer, give its work item, its chainages or place, and its number."))
            return redirect("requests:edit", pk)
        if (asked := find(request, pk)).layer and asked.is_for_layer:
            if "roadside" in request.GET:
                return redirect(f"{reverse('layers:roadside')}#{asked.layer.pk}")
            if len(sheets := Sheet.objects.filter(requests=asked).open()) == 1:
                return redirect(sheets[0])
    return redirect(asked)


def _close(request: Request, pk: int, state: State) -> HttpResponse:
    asked, reason = find(request, pk), request.POST.get("reason", "")

    def act() -> str:
        services.close(request.user, asked, reason, state)
        return ""

    with pages.refusals_as_messages(request):
        pages.act_once(request, act)
    return redirect(asked)


@requires(Permission.REQUEST)
@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    return _close(request, pk, State.CANCELLED)


@requires(Permission.REGISTER)
@require_POST
def decline(request: Request, pk: int) -> HttpResponse:
    return _close(request, pk, State.DECLINED)


@requires(Permission.RECEIVE)
def paper(request: Request, pk: int) -> HttpResponse:
    return request_response(find(request, pk))
