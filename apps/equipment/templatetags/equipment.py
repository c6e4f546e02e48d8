from django import template
from django.utils import timezone

from apps.equipment import standing
from apps.equipment.models import Equipment

register = template.Library()


@register.filter
def standing_today(item: Equipment) -> standing.Standing:
    """For an item from `Equipment.objects.as_on(today)`."""
    return standing.of(item, timezone.localdate())
