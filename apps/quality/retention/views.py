from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.quality.retention import forms, papers, services, store
from apps.quality.retention.filters import KeptFilter
from apps.quality.retention.models import Disposal, Keeping, Period
from apps.samples.models import Sample
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def kept(request: Request) -> HttpResponse:
    return pages.list_page(request, "retention/list.html", KeptFilter, store.real_samples(), period=Period.current())


def _found(request: Request) -> QuerySet[Any]:
    if not (filters := KeptFilter(request.GET, store.real_samples())).is_valid():
        raise BadRequest
    found: QuerySet[Any] = filters.qs
    return found


def _chosen(request: Request) -> list[str]:
    """Return the numbers of the samples that were ticked, or with `?all=1` of those that the list's filters find."""
    ids = [each for each in request.GET.getlist("sample") if each.isdecimal() and len(each) < 16]
    samples = _found(request) if "all" in request.GET else Sample.objects.filter(pk__in=ids)
    numbers = list(samples.order_by("pk").values_list("number", flat=True)[: services.MOST_AT_ONCE + 1])
    if len(numbers) > services.MOST_AT_ONCE:
        messages.warning(request, _("Only the first %(most)s are listed here.") % {"most": services.MOST_AT_ONCE})
    return numbers[: services.MOST_AT_ONCE]


def _samples_page(
    request: Request, form_class: type[forms.SamplesForm], title: str, act: Callable[[Any], Any]
) -> HttpResponse:
    """Show a form about many samples. They are listed in it, so it acts on exactly those that the person saw."""
    chosen = [] if request.method == "POST" else _chosen(request)
    initial = {"samples": "".join(f"{number}\n" for number in chosen), "by": request.user}
    form, back = form_class(pages.posted(request), initial=initial), reverse("retention:list")

    def save() -> str:
        made = act(form)
        messages.success(request, _("Saved."))
        return made.get_absolute_url() if made else back

    return pages.form_page(request, form, save, "retention/form.html", title=title, back=back, count=len(chosen))


@requires(Permission.REGISTER)
def keep(request: Request) -> HttpResponse:
    def act(form: forms.KeepForm) -> None:
        services.keep(request.user, form.cleaned_data["samples"], form.cleaned_data["reason"], **form.changes)

    return _samples_page(request, forms.KeepForm, _("Put in store"), act)


@requires(Permission.REGISTER)
def dispose(request: Request) -> HttpResponse:
    def act(form: forms.DisposalForm) -> Disposal:
        return services.dispose(request.user, **form.cleaned_data)

    return _samples_page(request, forms.DisposalForm, _("Dispose of or return"), act)


@requires(Permission.REGISTER)
def take_back(request: Request) -> HttpResponse:
    def act(form: forms.TakeBackForm) -> None:
        services.take_back(request.user, **form.cleaned_data)

    return _samples_page(request, forms.TakeBackForm, _("Take back a mistake"), act)


@requires(Permission.APPROVE)
def period(request: Request) -> HttpResponse:
    form = forms.PeriodForm(pages.posted(request), instance=Period.current())
    context = {"title": _("Usual period"), "back": reverse("retention:list"), "template": "retention/form.html"}
    return pages.record_page(request, form, services.save_period, **context)


@requires(Permission.VIEW)
def register(request: Request) -> HttpResponse:
    with pages.refusals_as_messages(request):
        return papers.register(_found(request))
    return redirect(reverse("retention:list", query=request.GET))


@requires(Permission.VIEW)
def disposal(request: Request, pk: int) -> HttpResponse:
    disposal = get_object_or_404(Disposal, pk=pk)
    context = {"disposal": disposal, "lines": papers.lines_in(disposal)}
    return render(request, "retention/disposal.html", context | pages.history(request, disposal))


@requires(Permission.VIEW)
def record(request: Request, pk: int) -> HttpResponse:
    disposal = get_object_or_404(Disposal, pk=pk)
    with pages.refusals_as_messages(request):
        return papers.record(disposal)
    return redirect(disposal)


@requires(Permission.VIEW)
def history(request: Request, pk: int) -> HttpResponse:
    keeping = get_object_or_404(Keeping, sample=pk)
    return render(request, "retention/history.html", {"sample": keeping.sample} | pages.history(request, keeping))
