from typing import Any

from django import template
from django.utils.text import capfirst

from apps.requests.models import LabRequest
from apps.samples.models import Layer, Sample

register = template.Library()
register.filter("heading", capfirst)  # Django's own filter would fix the label's language


@register.inclusion_tag("requests/links.html")
def requests_of(record: Layer | Sample) -> dict[str, Any]:
    path = "sheets__sample__layer" if isinstance(record, Layer) else "sheets__sample"
    return {"requests": LabRequest.objects.filter(**{path: record}).distinct().order_by("pk")}
