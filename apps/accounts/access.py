"""Checking a permission, in a service or at the door of a view."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.dispatch import Signal
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.core import registry
from apps.core.i18n import display
from apps.web.requests import Request

View = Callable[..., HttpResponseBase]

admitting = Signal()  # with `request`; a receiver may raise PermissionDenied, or return the page to show instead


def why_not(user: User, permission: Permission, kind: str = "") -> str:
    if not user.can(permission):
        return _("Your role does not allow this.")
    if user.can(permission, kind):
        return ""
    if last := user.expired_on(permission, kind):
        message = _("Your authorisation for this test expired after %(day)s. A supervisor can renew it.")
        return message % {"day": display(last)}
    if permission == Permission.APPROVE:
        return _("You are not authorised to approve this test. An administrator can change that.")
    return _("You are not authorised to do this test. An administrator can change that.")


def expiry_of(person: User, kinds: Iterable[str], day: date | None = None) -> str:
    """Return a sentence for someone else, if by `day` the person's authorisation to do one of `kinds` has expired."""
    for kind in kinds:
        if last := person.expired_on(Permission.ENTER, kind, day):
            message = _("The authorisation of %(person)s for “%(test)s” is valid only until %(day)s.")
            return message % {"person": person, "test": registry.get(kind).title, "day": display(last)}
    return ""


def require(user: User, permission: Permission, kind: str = "") -> None:
    if refusal := why_not(user, permission, kind):
        raise PermissionDenied(refusal)


def admit(request: Any) -> HttpResponseBase | None:
    """Keep someone who has a blind repeat in hand from the first result. For anyone else it makes no query."""
    answers: list[Any] = admitting.send(User, request=request) if request.user.has_repeats else []
    return next((page for _receiver, page in answers if page), None)


def requires(permission: Permission) -> Callable[[View], View]:
    """Return a decorator that refuses a view to users without `permission`. Middleware checks the login itself."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, permission)
            return admit(request) or view(request, *args, **kwargs)

        guarded.permission = permission  # type: ignore[attr-defined]
        return guarded

    return decorate
