from django import template

from apps.quality.guard_bands.services import projects_with_band

register = template.Library()


@register.simple_tag
def count_guard_bands() -> int:
    return projects_with_band().count()
