from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.accounts.models import Laboratory, User
from apps.accounts.roles import Permission


def laboratory_and_permissions(request: HttpRequest) -> dict[str, Any]:
    user = request.user
    return {
        "laboratory": SimpleLazyObject(Laboratory.objects.first),
        "can": {permission.value: isinstance(user, User) and user.can(permission) for permission in Permission},
    }
