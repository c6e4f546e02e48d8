from itertools import groupby

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.kinds import Kind
from apps.quality.precision import charts, figures, forms, services, wording
from apps.quality.precision.limits import LEAST_BASELINE, Judged
from apps.quality.precision.models import Control, ProficiencyTest
from apps.quality.precision.pairing import compared_results
from apps.quality.precision.pairs import Technician
from apps.quality.precision.technicians import runs_in, shares_of
from apps.web import pages
from apps.web.requests import Request

_WIDE_IN, _NARROW_IN = (8.5, 3.1), (3.6, 3.0)


def _kind_with(slug: str, result: str) -> Kind:
    if slug not in dict(forms.kind_choices()) or result not in compared_results(kind := registry.get(slug)):
        raise Http404
    return kind


@requires(Permission.VIEW)
def overview(request: Request) -> HttpResponse:
    form = forms.SelectionForm(request.GET)
    found = figures.selected(**form.cleaned_data, unseen=request.user.unseen) if form.is_valid() else []
    rows = [(each, runs_in(each)) for each in found if each.judged or each.unpaired or form.cleaned_data["kind"]]
    tables = [list(some) for _slug, some in groupby(rows, lambda row: row[0].kind.slug)]
    return render(request, "precision/overview.html", {"form": form, "tables": tables})


def _charts(judged: list[Judged], unit: str, of: Technician | None) -> list[list[str]]:
    """Return a wide and a narrow chart for each unit, since a standard's limit may be relative for some tests only."""
    by_unit: dict[str, list[Judged]] = {}
    for each in judged:
        by_unit.setdefault(wording.unit_of(unit, each.is_relative), []).append(each)
    return [
        [mark_safe(charts.control_chart(some, unit, of, size)) for size in (_WIDE_IN, _NARROW_IN)]
        for unit, some in by_unit.items()
    ]


@requires(Permission.VIEW)
def result(request: Request, slug: str, name: str) -> HttpResponse:
    """Show a result's control chart. It opens on the technician who drifts, if one does."""
    kind, form = _kind_with(slug, name), forms.PeriodForm(request.GET)
    period = (form.cleaned_data["first_day"], form.cleaned_data["last_day"]) if form.is_valid() else (None, None)
    precision = figures.precision_of(kind, *period, unseen=request.user.unseen)[name]
    shares, runs = shares_of(precision), runs_in(precision)
    wanted = request.GET.get("technician") or (str(runs[0].technician.pk) if runs else "")
    of = next((each.technician for each in shares if str(each.technician.pk) == wanted), None)
    judged = [each for each in precision.judged if not of or of in each.pair.technicians]
    unit = wording.unit_of(precision.field.unit, precision.is_relative)
    context = {
        "form": form,
        "precision": precision,
        "unit": unit,
        "shares": shares,
        "runs": [wording.run_in_words(each, precision) for each in runs],
        "methods": [(wording.conditions_in_words(kind, cells), some) for cells, some in precision.by_conditions()],
        "of": of,
        "charts": _charts(judged, precision.field.unit, of),
        "lacks_limit": any(each.limit is None for each in judged[-1:]),
        "least_baseline": LEAST_BASELINE,
        "page": Paginator(judged[::-1], pages.PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "precision/result.html", context)


@requires(Permission.APPROVE)
def edit_control(request: Request, slug: str, name: str) -> HttpResponse:
    kind = _kind_with(slug, name)
    control = Control.objects.filter(kind_slug=slug, result=name).first() or figures.control_of(kind, name)
    unit = wording.unit_of(control.field.unit, control.is_relative)
    form = forms.ControlForm(pages.posted(request), instance=control)
    if unit and "is_relative" not in form.fields:
        form.fields["limit"].label = f"{form.fields['limit'].label} ({unit})"
    form.fields["limit"].help_text = _(
        "It holds where the standard sets none. If it is blank, LabDat takes one from earlier pairs."
    )
    form.fields["limit"].help_text += " " + _("Each earlier repeat beyond it opens a record of non-conforming work.")
    title = f"{kind.title} · {control.field.label_and_unit}"
    return pages.record_page(request, form, services.save_control, title=title, back=control.get_absolute_url())


def _visible(request: Request) -> QuerySet[ProficiencyTest]:
    return ProficiencyTest.objects.select_related("sheet").exclude(sheet__in=request.user.unseen)


@requires(Permission.VIEW)
def proficiency_tests(request: Request) -> HttpResponse:
    rows = _visible(request)
    return pages.list_page(request, "precision/proficiency_tests.html", forms.ProficiencyFilters, rows)


@requires(Permission.VIEW)
def proficiency_test(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(_visible(request), pk=pk)
    return render(request, "precision/proficiency_test.html", {"test": test, **pages.history(request, test)})


@requires(Permission.APPROVE)
def edit_proficiency_test(request: Request, pk: int | None = None) -> HttpResponse:
    test = get_object_or_404(_visible(request), pk=pk) if pk else None
    form = forms.ProficiencyForm(pages.posted(request), instance=test)
    title, back = (
        (str(test), test.get_absolute_url())
        if test
        else (_("Record a proficiency test"), reverse("precision:proficiency-tests"))
    )
    return pages.record_page(request, form, services.save_proficiency_test, title=title, back=back)


@requires(Permission.APPROVE)
@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    test = get_object_or_404(ProficiencyTest, pk=pk)

    def act() -> str:
        services.withdraw_proficiency_test(request.user, test, request.POST.get("reason", ""))
        return ""

    with pages.refusals_as_messages(request):
        pages.act_once(request, act)
    return redirect(test)
