from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.reception import forms, services
from apps.reception.filters import FilterWithoutLayers, SampleFilter
from apps.reception.models import TestSet
from apps.reception.properties import by_origin
from apps.reception.receipts import minute_response, receipt_response
from apps.reception.rows import Rows
from apps.reports.models import Report
from apps.samples.models import Layer, Project, Sample
from apps.samples.services import update_sample
from apps.sheets.comparing.repeats import repeats_among
from apps.sheets.models import Sheet, Status, samples_for_lists
from apps.sheets.services.entry import request_test
from apps.sheets.services.lifecycle import may_void
from apps.web import pages, slots
from apps.web.requests import Request


@requires(Permission.VIEW)
def samples(request: Request) -> HttpResponse:
    filters = SampleFilter if Layer.objects.exists() else FilterWithoutLayers
    return pages.list_page(request, "reception/samples.html", filters, samples_for_lists(with_verdicts=True))


@requires(Permission.VIEW)
def sample(request: Request, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample.objects.select_related("project__client", "work_item"), pk=pk)
    sheets = Sheet.objects.for_lists().filter(sample=sample).order_by("pk")
    if sample.is_nominal:
        return redirect(sheets.in_force().last() or sheets.latest("pk"))
    context = {
        "sample": sample,
        "sheets": sheets,
        "repeats": repeats_among(sheets.without_repeats().one_per_test()),
        "reports": Report.objects.for_lists().filter(sheets__sample=sample).distinct(),
        "properties": by_origin(sample),
        "may_change": request.user.can(Permission.REGISTER) and not sample.cancelled_because,
        "may_cancel": not services.cancellation_refusal(sample)
        and all(each.status != Status.APPROVED and may_void(request.user, each) for each in sheets.in_force()),
        "test_form": forms.TestForm(),
    }
    return render(request, "reception/sample.html", context | pages.history(request, sample))


@requires(Permission.REGISTER)
def edit_sample(request: Request, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    form = forms.SampleForm(pages.posted(request), instance=sample)
    return pages.record_page(request, form, update_sample, title=sample.number, back=sample.get_absolute_url())


@requires(Permission.REGISTER)
def edit_soil(request: Request, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    form = forms.SoilForm(pages.posted(request), instance=sample)
    title = f"{sample} · {_('Index properties')}"
    return pages.record_page(request, form, update_sample, title=title, back=sample.get_absolute_url())


@requires(Permission.REGISTER)
def register(request: Request) -> HttpResponse:
    shared = forms.RegistrationForm(
        pages.posted(request), user=request.user, initial={"project": request.GET.get("project")}
    )
    rows = Rows(pages.posted(request))

    def act() -> str:
        arrivals = [shared.arrival(row) for row in rows.filled()]
        services.receive(request.user, arrivals)
        first, last = arrivals[0].sample, arrivals[-1].sample
        numbers = first.number if first is last else f"{first} – {last}"
        query = urlencode({"sample": [each.sample.pk for each in arrivals]}, True)
        papers = (
            (slots.url("labels"), _("Print the labels")),
            (reverse("reception:receipt"), _("Print the receipt")),
            (reverse("reception:minute"), _("Print the sampling minute")),
        )
        links = format_html_join(" · ", '<a href="{}?{}">{}</a>', ((url, query, verb) for url, verb in papers))
        told = _("Registered: %(numbers)s.") % {"numbers": numbers}
        messages.success(request, format_html("{} {}", told, links))
        return (
            first.get_absolute_url() if first is last else f"{reverse('reception:samples')}?project={first.project_id}"
        )

    if all([shared.is_valid(), rows.is_valid()]) and (response := pages.submit(request, shared, act)):
        return response
    context = {
        "form": shared,
        "rows": rows,
        "has_projects": Project.objects.filter(is_open=True).exists(),
        "test_sets": TestSet.objects.filter(is_offered=True),
    }
    return render(request, "reception/register.html", context)


@requires(Permission.REGISTER)
@require_POST
def implied_cells(request: Request) -> HttpResponse:
    return JsonResponse(Rows(request.POST).implied())


@requires(Permission.REGISTER)
def work_items(request: Request) -> HttpResponse:
    return render(request, "reception/work_items.html", {"items": forms.work_items_of(request.GET.get("project"))})


@requires(Permission.REGISTER)
@require_POST
def add_test(request: Request, pk: int) -> HttpResponse:
    sample, form = get_object_or_404(Sample, pk=pk), forms.TestForm(request.POST)
    if not form.is_valid():
        raise BadRequest
    kind = form.cleaned_data["kind"]
    with pages.refusals_as_messages(request):
        return redirect(pages.act_once(request, lambda: request_test(request.user, sample, kind).get_absolute_url()))
    return redirect(sample)


@requires(Permission.REGISTER)
@require_POST
def cancel(request: Request, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)

    def act() -> str:
        services.cancel_sample(request.user, sample, request.POST.get("reason", ""))
        return sample.get_absolute_url()

    with pages.refusals_as_messages(request):
        pages.act_once(request, act)
    return redirect(sample)


def _paper(request: Request, respond: Callable[[list[Sample]], HttpResponse]) -> HttpResponse:
    if not (form := forms.PaperForm(request.GET)).is_valid():
        messages.error(request, " ".join(map(str, form.errors["sample"])))
        return redirect(pages.came_from(request, reverse("reception:samples")))
    return respond(form.cleaned_data["sample"])


@requires(Permission.VIEW)
def receipt(request: Request) -> HttpResponse:
    return _paper(request, receipt_response)


@requires(Permission.VIEW)
def minute(request: Request) -> HttpResponse:
    return _paper(request, minute_response)


@requires(Permission.VIEW)
def test_sets(request: Request) -> HttpResponse:
    return render(request, "reception/test_sets.html", {"test_sets": TestSet.objects.all()})


@requires(Permission.MAINTAIN)
def edit_test_set(request: Request, pk: int | None = None) -> HttpResponse:
    found = None if pk is None else get_object_or_404(TestSet, pk=pk)
    form, title = forms.TestSetForm(pages.posted(request), instance=found), str(found or _("New set of tests"))
    return pages.record_page(request, form, services.save_test_set, title=title, back=reverse("reception:test-sets"))
