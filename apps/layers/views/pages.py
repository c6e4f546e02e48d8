"""The list of layers, a layer's page, and its buttons."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import BadRequest
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.layers import field_sheets, services, state
from apps.layers.filters import LayerFilter
from apps.layers.forms import KindChoiceForm, LayerForm, SheetChoiceForm
from apps.layers.spots import is_outgrown
from apps.samples.models import Layer, WorkItem
from apps.sheets.links.sources import MAX_CHOICES
from apps.sheets.models import Sheet
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.RECEIVE)
def layers(request: Request) -> HttpResponse:
    rows = Layer.objects.laid().select_related("work_item__project")
    if not request.user.can(Permission.VIEW):
        rows = rows.filter(work_item__project__in=request.user.visible_projects())
    if request.user.unseen and request.GET.get("state"):  # being listed would tell their verdict
        rows = rows.exclude(samples__sheets__in=request.user.unseen)
    return pages.list_page(request, "layers/list.html", LayerFilter, rows)


@requires(Permission.VIEW)
def layer(request: Request, pk: int) -> HttpResponse:
    layer = get_object_or_404(Layer.objects.select_related("work_item__project"), pk=pk)
    sheets, item = field_sheets.sheets_of(layer).for_lists(), layer.work_item
    loose = (
        Sheet.objects.of_project(item.project)
        .for_lists()
        .one_per_test()
        .filter(kind_slug=field_sheets.KIND, sample__layer=None)
    )
    approved = field_sheets.sheets_of(layer).filter(status="approved")
    context = {
        "layer": layer,
        "sheets": sheets,
        "other_sheets": field_sheets.other_sheets_of(layer).for_lists(),
        "other_kinds": field_sheets.other_kinds()
        if request.user.can(Permission.ENTER) and not layer.struck_because
        else [],
        "attached": sheets.one_per_test().filter(sample__is_layers_own=False),
        "loose": (loose.filter(sample__work_item=item) | loose.filter(sample__work_item=None))[:MAX_CHOICES],
        "test": Sheet.objects.filter(pk=layer.compaction_test or 0).first(),
        "failures": field_sheets.failures_of(layer),
        "is_outgrown": any(is_outgrown(then, layer) for then in approved.values_list("snapshot__layer", flat=True)),
        "report": state.report_of(layer),
        "offers_retest": bool(field_sheets.open_failures(field_sheets.sheets_of(layer).one_per_test(), layer)),
        "above": services.above(layer).overlapping().first(),
    }
    return render(request, "layers/layer.html", context | pages.history(request, layer))


@requires(Permission.RECEIVE)
def sheet(request: Request, pk: int) -> HttpResponse:
    """Lead from the long section to the layer's last sheet, or for a client to its reports."""
    layer = get_object_or_404(Layer, pk=pk, work_item__project__in=request.user.visible_projects())
    if not request.user.can(Permission.VIEW):
        return redirect(f"{reverse('reports:list')}?layer={layer.pk}")
    return redirect(services.last_sheet(layer) or layer)


@requires(Permission.ENTER)
def choose_work_item(request: Request) -> HttpResponse:
    items = WorkItem.objects.filter(project__is_open=True).select_related("project").order_by("-project_id", "pk")
    return render(request, "layers/choose.html", {"items": items})


@requires(Permission.ENTER)
def new(request: Request, item_pk: int) -> HttpResponse:
    """Open a layer. The form starts from the work item's latest, since the next stretch is built alike."""
    item = get_object_or_404(WorkItem, pk=item_pk)
    laid = item.layers.laid()
    latest = laid.filter(station=request.user.station_id).first() or laid.first()
    setup = services.setup_cells(latest) if latest else {}
    initial = {name: getattr(latest, name, None) for name in ("thickness_cm", "width_m", "material_source")}
    initial |= {"number": 1, "compaction_test": setup.get("source"), "cone": setup.get("cone_no")}
    form = LayerForm(
        pages.posted(request),
        instance=Layer(work_item=item),
        initial=initial,
        user=request.user,
        unseen=request.user.unseen,
    )

    def act() -> str:
        cone = form.cleaned_data.get("cone", "")
        cells = {"cone_no": cone, "equipment": services.equipment_for(request.user, setup, cone)}
        opened = services.open_layer(request.user, form.record, cells)
        return (
            f"{reverse('layers:roadside')}#{form.instance.pk}"
            if "roadside" in request.GET
            else opened.get_absolute_url()
        )

    return pages.form_page(request, form, act, "layers/form.html", title=_("New layer"), verb=_("Open the sheet"))


@requires(Permission.ENTER)
def edit(request: Request, pk: int) -> HttpResponse:
    layer = get_object_or_404(Layer, pk=pk)
    title, form = str(layer), LayerForm(pages.posted(request), instance=layer, unseen=request.user.unseen)
    context: dict[str, Any] = {"template": "layers/form.html", "title": title, "back": layer.get_absolute_url()}
    return pages.record_page(request, form, services.save_layer, **context)


def button(act: Callable[[Request, Layer], Sheet | None]) -> Callable[..., HttpResponse]:
    """Return a view that does `act` once, and goes to the sheet that it returns, or else back to the layer."""

    @require_POST
    @wraps(act)
    def view(request: Any, pk: int) -> HttpResponse:
        layer = get_object_or_404(Layer, pk=pk)
        with pages.refusals_as_messages(request):
            return redirect(pages.act_once(request, lambda: (act(request, layer) or layer).get_absolute_url()))
        return redirect(layer)

    return view


@requires(Permission.ENTER)
@button
def next_layer(request: Request, layer: Layer) -> Sheet | None:
    return services.last_sheet(services.open_next(request.user, layer))


@requires(Permission.ENTER)
@button
def retest(request: Request, layer: Layer) -> Sheet:
    return services.retest(request.user, layer)


@requires(Permission.ENTER)
@button
def add_sheet(request: Request, layer: Layer) -> Sheet:
    return services.add_sheet(request.user, layer)


def _chosen(request: Request, form_class: type[Form] = SheetChoiceForm) -> dict[str, Any]:
    if not (form := form_class(request.POST)).is_valid():
        raise BadRequest
    return form.cleaned_data


@requires(Permission.ENTER)
@button
def add_other_test(request: Request, layer: Layer) -> Sheet:
    return services.add_other_test(request.user, layer, **_chosen(request, KindChoiceForm))


@requires(Permission.ENTER)
@button
def attach(request: Request, layer: Layer) -> None:
    services.attach(request.user, layer, _chosen(request)["sheet"])


@requires(Permission.APPROVE)
@button
def detach(request: Request, layer: Layer) -> None:
    services.detach(request.user, layer, **_chosen(request))


@requires(Permission.ENTER)
@button
def strike_out(request: Request, layer: Layer) -> None:
    services.strike_out(request.user, layer, request.POST.get("reason", ""))
