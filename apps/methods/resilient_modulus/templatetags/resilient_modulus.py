from django import template
from django.urls import reverse

from apps.accounts.models import User
from apps.methods.resilient_modulus.comparison.specimens import reports_for

register = template.Library()


@register.simple_tag
def comparison_url(user: User, project: int | None = None, source: str = "") -> str:
    """Return the address that compares a project's or a source's specimens, or "" if `user` may read none."""
    query = {"project": project} if project else {"source": source}
    has_any = (project or source) and reports_for(user, project, source).exists()
    return reverse("resilient_modulus:compare", query=query) if has_any else ""
