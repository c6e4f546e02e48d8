"""Pictures of the road: the long section, on a project's page and printed, and K along the road."""

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.core.pictures import data_uri
from apps.layers import along_road, field_sheets
from apps.layers.section import Road
from apps.reports.models import Report
from apps.samples.models import Layer, LayerState, Project, WorkItem
from apps.sheets.models import Sheet
from apps.web.pages import tabs
from apps.web.requests import Request


def _items_drawn(project: Project) -> QuerySet[WorkItem]:
    """Return the work items that have a long section, each with whether it `has_failure`."""
    layers = Layer.objects.laid().filter(work_item=OuterRef("pk"))
    has_failure = Exists(layers.filter(state=LayerState.FAILED))
    return project.work_items.filter(Exists(layers)).annotate(has_failure=has_failure)


@requires(Permission.RECEIVE)
def panel(request: Request, pk: int) -> HttpResponse:
    """Show the long section of one work item at a time, and of a long road one kilometre."""
    project = get_object_or_404(request.user.visible_projects(), pk=pk)
    items = list(_items_drawn(project))
    if not items:
        return HttpResponse()
    road = Road.of({str(each.pk): each for each in items}.get(request.GET.get("item", ""), items[0]))
    asked = {str(each.number): each.number for each in road.kilometres}
    km = asked.get(request.GET.get("km", ""), road.most_urgent_km()) if road.is_long else None
    context = {"items": items, "road": road, "km": km, "picture": road.picture(km), "stacks": road.stacks(km)}
    return render(request, "layers/section.html", context | {"project": project})


@requires(Permission.RECEIVE)
def printed(request: Request, pk: int) -> HttpResponse:
    items = WorkItem.objects.filter(project__in=request.user.visible_projects())
    item = get_object_or_404(items.select_related("project__client"), pk=pk)
    issued = Report.objects.visible_to(request.user).current()
    issued = issued.filter(kind_slug=field_sheets.KIND, sheets__sample__layer__work_item=item)
    withdrawn = set(issued.filter(sheets__in=Sheet.objects.on_withdrawn_basis()).values_list("pk", flat=True))
    reports: dict[int, list[tuple[Report, bool]]] = {}
    for layer_id, report_id, number, revision in issued.order_by("pk").values_list(
        "sheets__sample__layer", "pk", "number", "revision"
    ):
        reports.setdefault(layer_id, []).append((Report(number=number, revision=revision), report_id in withdrawn))
    layers = item.layers.laid().order_by("place_key", "from_m", "number", "side")
    rows = [(layer, reports.get(layer.pk, [])) for layer in layers]
    context = {"road": Road.of(item), "rows": rows, "now": timezone.now()}
    return render(request, "layers/printed.html", context)


@requires(Permission.VIEW)
def k_along_road(request: Request, pk: int) -> HttpResponse:
    """Show K along one stretch at a time, beginning with the work item on which the long section opens."""
    project = get_object_or_404(Project, pk=pk)
    first = _items_drawn(project).first()
    stretches = along_road.stretches_of(project)
    context = tabs(request, sorted(stretches, key=lambda each: not first or each.work_item != first.name))
    if (stretch := context["part"]) and any(spot.chainage_m is not None for spot in stretch.spots):
        context["wide"], context["narrow"] = (
            data_uri(along_road.chart(stretch, size).encode(), "image/svg+xml") for size in ((9.5, 2.5), (3.8, 3))
        )
    return render(request, "layers/along_road.html", context)
