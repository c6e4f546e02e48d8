from typing import Any

from django import template
from django.utils.text import capfirst

from apps.accounts.scope import Scope
from apps.requests import schedule
from apps.requests.models import LabRequest, RequestQuerySet
from apps.samples.models import Layer, Project, Sample

register = template.Library()
register.filter("heading", capfirst)  # Django's own filter would fix the label's language

SHOWN = 10


@register.simple_tag(takes_context=True)
def new_requests(context: Any) -> RequestQuerySet:
    return Scope.asked(context["request"]).narrow(schedule.unscheduled())[:SHOWN]


@register.simple_tag(takes_context=True)
def latest_requests(context: Any, project: Project) -> RequestQuerySet:
    return LabRequest.objects.visible_to(context["user"]).for_lists().filter(project=project)[:SHOWN]


@register.inclusion_tag("requests/links.html")
def requests_of(record: Layer | Sample) -> dict[str, Any]:
    path = "sheets__sample__layer" if isinstance(record, Layer) else "sheets__sample"
    return {"requests": LabRequest.objects.filter(**{path: record}).distinct().order_by("pk")}
