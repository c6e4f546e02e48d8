from contextlib import AbstractContextManager
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from apps.accounts import confirmation
from apps.accounts.access import admit
from apps.accounts.models import Token, User
from apps.accounts.roles import Permission
from apps.accounts.tokens import find_token


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        if token := find_token(key):
            return token.user, token
        raise exceptions.AuthenticationFailed(_("The token is unknown or revoked."))


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class StatedPermission(BasePermission):
    """Allows what a view states in `reading` and `writing`, which an action may restate. Unstated means refused.

    The actions in `opened_to_clients` need only `RECEIVE`, and must limit what they give to the caller's projects.
    """

    message = gettext_lazy("Your role does not allow this.")

    def has_permission(self, request: Request, view: Any) -> bool:
        needed: Permission | None = getattr(view, "reading" if request.method in SAFE_METHODS else "writing", None)
        if getattr(view, "action", None) in getattr(view, "opened_to_clients", ()):
            needed = Permission.RECEIVE
        return needed is not None and isinstance(request.user, User) and request.user.can(needed) and not admit(request)


def confirmed(request: Request, password: str) -> AbstractContextManager[None]:
    """Return the context for an approval, which takes the password unless it is one of a run."""
    token = request.auth if isinstance(request.auth, Token) else None
    return confirmation.approving(request, request.user, password, token)
