from collections import Counter

from django import template

from apps.quality.competence.matrix import Matrix
from apps.quality.competence.models import Competence

register = template.Library()


@register.simple_tag
def competence_counts() -> Counter[str] | None:
    """Count today's authorisations by state, unless the laboratory keeps no evidence."""
    return Counter(cell.state.name.lower() for cell in Matrix().cells()) if Competence.objects.exists() else None
