from typing import Any

from django.core.validators import RegexValidator
from django.db.models import QuerySet
from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter

from apps.accounts.models import User
from apps.accounts.roles import Role
from apps.accounts.scope import EVERYWHERE, KEYS, Scope
from apps.web.filters import FilterSet, SearchFilter, SortFilter


def _holding(users: QuerySet[User], _name: str, role: str) -> QuerySet[User]:
    return users.filter(pk__in=[user.pk for user in users if role in user.roles])


class StationFilter(CharFilter):
    """A list's `station`. Its page starts on the user's own and has tabs for the others, while its API gives all."""

    def __init__(self, field_name: str = "station") -> None:
        super().__init__(
            field_name,
            label=_("Station"),
            widget=HiddenInput,
            validators=[RegexValidator(KEYS, _("Give a station's id, “main” or “all”."))],
            help_text="A station's id, `main` for the main office, or `all`.",
        )

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return Scope(value).narrow(rows, self.field_name) if value else rows

    def start_for(self, user: User) -> str:
        return "" if (scope := Scope.of(user)) == EVERYWHERE else scope.key


class StationListFilter(FilterSet):
    q = SearchFilter()


class UserFilter(FilterSet):
    q = SearchFilter()
    role = ChoiceFilter(label=_("Role"), choices=Role.choices, empty_label=_("All"), method=_holding)
    sort = SortFilter(username="username", name="full_name", role="roles__0", last_login="last_login")
