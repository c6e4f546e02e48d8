"""The notices behind the bell. They are worked out from the sheets, so one goes when its work is done."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.sheets.models import EDITABLE, Sheet, Status

SHOWN = 50

Source = tuple[str, str, QuerySet[Any], str]  # a sort of notice: its key, title, records, and the column of its time
registered_sources: list[Callable[[User], Iterator[Source]]] = []  # higher apps add theirs in `ready()`


@dataclass(frozen=True)
class Notice:
    key: str
    title: str
    about: Any  # a sheet, or a higher app's record
    at: datetime
    is_unread: bool

    @property
    def ids(self) -> dict[str, int]:
        """The id of its record, by the sort of record."""
        return {self.about._meta.model_name: self.about.pk}


def _sources(user: User, scope: Scope | None = None) -> Iterator[Source]:
    for sources_for in registered_sources:
        yield from sources_for(user)
    sheets = Sheet.objects.for_lists()
    if user.can(Permission.ENTER):
        yield "returned", _("Returned to you"), sheets.concerning(user).filter(status=Status.RETURNED), "status_at"
        assigned = sheets.filter(assignee=user, status__in=EDITABLE, assigned_at__isnull=False)
        yield "assigned", _("Assigned to you"), assigned, "assigned_at"
    if user.can(Permission.APPROVE):
        awaiting = (scope or Scope.of(user)).narrow(sheets.awaiting(user))
        yield "submitted", _("Awaiting your approval"), awaiting, "status_at"


def count_unread(user: User) -> int:
    return sum(
        sheets.filter(**{f"{at}__gt": user.notices_read_at}).count() for _key, _title, sheets, at in _sources(user)
    )


def notices_for(user: User, scope: Scope | None = None) -> list[Notice]:
    found = [
        Notice(key, title, sheet, getattr(sheet, at), getattr(sheet, at) > user.notices_read_at)
        for key, title, sheets, at in _sources(user, scope)
        for sheet in sheets.order_by(f"-{at}")[:SHOWN]
    ]
    return sorted(found, key=lambda notice: notice.at, reverse=True)[:SHOWN]


def mark_read(user: User) -> None:
    User.objects.filter(pk=user.pk).update(notices_read_at=timezone.now())
