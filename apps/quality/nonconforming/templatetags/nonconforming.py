from django import template

from apps.quality.nonconforming import affected, filters
from apps.quality.nonconforming.models import Nonconformity
from apps.reports.models import Report

register = template.Library()
register.simple_tag(filters.needing_attention, name="records_needing_attention")


@register.filter
def nonconformities(report: Report) -> list[Nonconformity]:
    return affected.records_of(report, Nonconformity.objects.all())
