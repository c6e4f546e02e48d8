from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.roles import Role
from apps.web.filters import FilterSet, SearchFilter, SortFilter


class UserFilter(FilterSet):
    q = SearchFilter()
    role = ChoiceFilter(label=_("Role"), choices=Role.choices, empty_label=_("All"))
    sort = SortFilter(username="username", name="full_name", role="role", last_login="last_login")
