from django import template
from django_stubs_ext import StrOrPromise

from apps.accounts.roles import Role
from apps.demo import entrance, people
from apps.demo.suggestions import SUGGESTIONS, Suggestion
from apps.web.requests import Request

register = template.Library()
register.simple_tag(people.password, name="demo_password")


@register.simple_tag
def demo_roles(request: Request) -> dict[Role, StrOrPromise]:
    """Return the roles that the visitor may take with one click, and what each does."""
    accounts = entrance.open_to(request)
    return {role: does for role, does in entrance.WHAT_ROLES_DO.items() if role in accounts}


@register.simple_tag
def demo_suggestions(request: Request) -> dict[str, Suggestion]:
    accounts = entrance.open_to(request)
    return {key: each for key, each in SUGGESTIONS.items() if {each.role, Role.TECHNICIAN} <= accounts.keys()}
