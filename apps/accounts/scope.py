"""Whose work a page shows: one station's, the main office's, or all. It is a default, and no permission."""

import re
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.db.models import Q, QuerySet

from apps.accounts.models import Station, User
from apps.accounts.roles import Permission

Rows = TypeVar("Rows", bound=QuerySet[Any])

KEYS = re.compile(r"^(all|main|[1-9][0-9]{0,8})\Z")


@dataclass(frozen=True)
class Scope:
    key: str = "all"  # or "main", or a station's id
    is_asked: bool = field(default=False, compare=False)

    @classmethod
    def of(cls, user: User) -> "Scope":
        """Return where a person starts. Clients, and the main office's supervisors and administrators, see all."""
        if not user.can(Permission.VIEW):
            return cls()
        if user.station and user.station.is_open:
            return cls(str(user.station_id))
        return cls() if user.can(Permission.OVERSEE) or not Station.objects.exists() else cls("main")

    @classmethod
    def asked(cls, request: Any) -> "Scope":
        """Return what a page's `?station=` asks for, or else where its user starts."""
        key = request.GET.get("station", "")
        return cls(key, is_asked=True) if KEYS.match(key) else cls.of(request.user)

    @property
    def query(self) -> str:
        """What a link to a list adds to its query, to keep a scope that is not the user's own."""
        return f"&station={self.key}" if self.is_asked else ""

    def q(self, path: str = "station") -> Q:
        return Q() if self.key == "all" else Q(**{path: None if self.key == "main" else int(self.key)})

    def narrow(self, rows: Rows, path: str = "station") -> Rows:
        return rows.filter(self.q(path))


EVERYWHERE = Scope()
