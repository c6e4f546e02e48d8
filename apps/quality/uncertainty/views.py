from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.errors import StaleError
from apps.core.fields import Field
from apps.quality.precision.pairing import compared_results
from apps.quality.uncertainty import services
from apps.quality.uncertainty.doubts import doubts_about
from apps.quality.uncertainty.estimates import in_force
from apps.quality.uncertainty.forms import FigureForm, KindForm, VersionForm
from apps.quality.uncertainty.models import Budget, State, standing_sheets
from apps.quality.uncertainty.slips import standards_figure
from apps.quality.uncertainty.worked import method_of, worked
from apps.samples.models import Project
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def budgets(request: Request) -> HttpResponse:
    rows = Budget.objects.select_related("approved_by").defer("repeats")
    asking = Project.objects.filter(reports_uncertainty=True, is_open=True)
    standing = standing_sheets(current := Budget.objects.filter(status=State.APPROVED))
    thinned = {one.pk for one in current for each in one.scatters if each.is_enough and each.among(standing) != each}
    context = {"page": pages.paginate(request, rows), "projects": asking, "thinned": thinned}
    return render(request, "uncertainty/list.html", context)


@requires(Permission.APPROVE)
def new(request: Request) -> HttpResponse:
    form = KindForm(pages.posted(request), initial=request.GET.dict())

    def act() -> str:
        return services.start(request.user, registry.get(form.cleaned_data["kind"])).get_absolute_url()

    return pages.form_page(request, form, act, title=_("New budget"), verb=_("Start the draft"))


@requires(Permission.VIEW)
def budget(request: Request, pk: int) -> HttpResponse:
    services.follow_repeats(budget := get_object_or_404(Budget, pk=pk))
    kind, example, scatters = budget.kind, worked(budget), budget.scatters
    figures, inputs, gaps = budget.result_figures, budget.input_figures, example.gaps if example else set()
    context = {
        "budget": budget,
        "results": [
            {
                "name": name,
                "field": field,
                "figure": figures.get(name),
                "offered": standards_figure(kind, name),
                "repeats": [(method_of(kind, each.conditions), each) for each in scatters if each.result == name],
            }
            for name, field in _quantities(budget, "figures").items()
        ],
        "inputs": [
            {"name": name, "field": field, "figure": inputs.get(name)}
            for name, field in _quantities(budget, "inputs").items()
            if name in inputs or name in gaps
        ],
        "worked": example,
        "doubts": doubts_about(budget, example),
        "may_decide": (may_decide := request.user.can(Permission.APPROVE, budget.kind_slug)),
        "editing": may_decide and budget.is_draft,
        "replaces": budget.is_draft and in_force(kind),
    }
    return render(request, "uncertainty/budget.html", context | pages.history(request, budget))


def _quantities(budget: Budget, part: str) -> dict[str, Field]:
    if part == "inputs":
        fields, tables = services.typed_values(budget.kind), budget.kind.schema.tables
        labels = [str(each.label) for each in fields.values()]
        return {
            name: replace(each, label=f"{table.label}: {each.label}")
            if (table := tables.get(name.partition(".")[0])) and labels.count(str(each.label)) > 1
            else each
            for name, each in fields.items()
        }
    return {name: budget.kind.schema.results[name] for name in compared_results(budget.kind)}


def _version(request: Request) -> int:
    if not (form := VersionForm(request.POST)).is_valid():
        raise BadRequest
    return int(form.cleaned_data["version"])


def _replace(request: Request, budget: Budget, part: str, version: int, quantity: str, *figure: dict[str, Any]) -> str:
    """Save the draft with this figure for `quantity`, or with none."""
    budget.version = version
    setattr(budget, part, [*(each for each in getattr(budget, part) if each["quantity"] != quantity), *figure])
    services.save_budget(request.user, budget)
    return budget.get_absolute_url()


@requires(Permission.APPROVE)
def figure(request: Request, pk: int, part: str) -> HttpResponse:
    budget, quantity = get_object_or_404(Budget, pk=pk), request.GET.get("quantity", "")
    initial: dict[str, Any] = {"quantity": quantity, "seen": budget.version}
    standard = standards_figure(budget.kind, quantity) if part == "figures" else None
    offered = standard and asdict(standard) | {"source": _("The standard's limit")}
    if old := next((each for each in getattr(budget, part) if each["quantity"] == quantity), offered):
        initial |= old | {"value": Decimal(old["value"]), "is_relative": int(old["is_relative"])}
    form, stored = FigureForm(pages.posted(request), _quantities(budget, part), initial=initial), budget.version

    def act() -> str:
        try:
            return _replace(request, budget, part, form.cleaned_data["seen"], form.figure["quantity"], form.figure)
        except StaleError:
            form.data = {
                **dict(form.data.items()),
                "seen": stored,
            }  # so that the next save goes through
            raise
        except ValidationError as error:
            raise ValidationError({"value": error.messages}) from error

    title = _("Figure for a typed value") if part == "inputs" else _("Figure for a result's scatter")
    return pages.form_page(request, form, act, title=title, back=budget.get_absolute_url())


@requires(Permission.APPROVE)
@require_POST
def remove(request: Request, pk: int, part: str) -> HttpResponse:
    budget, quantity = get_object_or_404(Budget, pk=pk), request.POST.get("quantity", "")
    with pages.refusals_as_messages(request):
        pages.act_once(request, lambda: _replace(request, budget, part, _version(request), quantity))
    return redirect(budget)


@requires(Permission.APPROVE)
@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)

    def act() -> str:
        services.approve(request.user, budget, _version(request))
        messages.success(request, _("The budget is in force."))
        return ""

    with pages.refusals_as_messages(request):
        pages.act_once(request, act)
    return redirect(budget)


@requires(Permission.APPROVE)
@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)

    def act() -> str:
        services.withdraw(request.user, budget, request.POST.get("reason", ""))
        return ""

    with pages.refusals_as_messages(request):
        pages.act_once(request, act)
    return redirect(budget)
