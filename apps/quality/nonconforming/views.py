from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.quality.nonconforming import affected, forms, services, wording
from apps.quality.nonconforming.filters import NonconformityFilter
from apps.quality.nonconforming.models import Nonconformity, Outcome
from apps.quality.nonconforming.printing import record_response
from apps.web import pages
from apps.web.requests import Request

REPORTS_SHOWN = 50


@requires(Permission.VIEW)
def records(request: Request) -> HttpResponse:
    return pages.list_page(request, "nonconforming/list.html", NonconformityFilter, Nonconformity.objects.all())


def _page(request: Request, record: Nonconformity, form: forms.DecisionForm) -> HttpResponse:
    undecided = affected.undecided(record)
    numbers = set(undecided.values_list("number", flat=True))
    listed = affected.listed(record)
    shown: Any = undecided if "undecided" in request.GET else listed
    context = {
        "record": record,
        "rules": list(wording.rules(record)),
        "news": wording.later_news(record),
        "page": pages.paginate(request, shown.for_lists(), REPORTS_SHOWN),
        "total": listed.count(),
        "outcomes": dict(Outcome.choices),
        "undecided": numbers,
        "digest": services.digest_of(numbers),
        "obstacles": services.obstacles(record, len(numbers)),
        "may_decide": record.is_open and request.user.can(Permission.APPROVE),
        "form": form,
        "ticked": request.POST.getlist("reports"),
    }
    return render(request, "nonconforming/record.html", context)


@requires(Permission.VIEW)
def detail(request: Request, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Nonconformity, pk=pk), forms.DecisionForm())


@requires(Permission.APPROVE)
def decide(request: Request, pk: int) -> HttpResponse:
    record, form = get_object_or_404(Nonconformity, pk=pk), forms.DecisionForm(pages.posted(request))

    def act() -> str:
        given = form.cleaned_data
        if given["rest"]:
            services.decide_rest(request.user, record, given["rest"], given["decision"], given["note"])
        else:
            services.decide(request.user, record, given["reports"], given["decision"], given["note"])
        return f"{record.get_absolute_url()}?{request.GET.urlencode()}".rstrip("?")

    return (form.is_valid() and pages.submit(request, form, act)) or _page(request, record, form)


@requires(Permission.ENTER)
def new(request: Request) -> HttpResponse:
    return _edit(request, Nonconformity(), _("Record non-conforming work"), reverse("nonconforming:list"))


@requires(Permission.APPROVE)
def edit(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Nonconformity, pk=pk)
    if not record.is_open and request.method != "POST":
        return redirect(record)
    return _edit(request, record, record.number, record.get_absolute_url())


def _edit(request: Request, record: Nonconformity, title: str, back: str) -> HttpResponse:
    form = forms.NonconformityForm(pages.posted(request), instance=record)

    def act() -> str:
        services.save_record(request.user, form.record, form.reason, form.cleaned_data["reports"])
        return record.get_absolute_url()

    return pages.form_page(request, form, act, "nonconforming/form.html", title=title, back=back)


@requires(Permission.ENTER)
def add_reports(request: Request, pk: int) -> HttpResponse:
    record, form = get_object_or_404(Nonconformity, pk=pk), forms.AddingForm(pages.posted(request))

    def act() -> str:
        services.add_reports(request.user, record, form.cleaned_data["reports"])
        return record.get_absolute_url()

    return pages.form_page(request, form, act, title=f"{record} · {_('Add reports')}", back=record.get_absolute_url())


def _press(request: Request, record: Nonconformity, act: Callable[[], object]) -> HttpResponse:
    with pages.refusals_as_messages(request):
        pages.act_once(request, lambda: str(act()))
    return redirect(record)


@requires(Permission.APPROVE)
@require_POST
def close(request: Request, pk: int) -> HttpResponse:
    record, form = get_object_or_404(Nonconformity, pk=pk), forms.ClosingForm(request.POST)
    version = form.cleaned_data["version"] if form.is_valid() else 0
    return _press(request, record, lambda: services.close(request.user, record, version))


@requires(Permission.APPROVE)
@require_POST
def reopen(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Nonconformity, pk=pk)
    return _press(request, record, lambda: services.reopen(request.user, record, request.POST.get("reason", "")))


@requires(Permission.VIEW)
def history(request: Request, pk: int) -> HttpResponse:
    """Show the history on a page of its own, since both it and the reports can run to many pages."""
    record = get_object_or_404(Nonconformity, pk=pk)
    context = {"record": record, **pages.history(request, record, wording=wording.describe)}
    return render(request, "nonconforming/history.html", context)


@requires(Permission.VIEW)
def paper(request: Request, pk: int) -> HttpResponse:
    return record_response(get_object_or_404(Nonconformity, pk=pk))
