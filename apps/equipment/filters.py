from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.accounts.filters import StationFilter
from apps.accounts.scope import EVERYWHERE, Scope
from apps.equipment import fitness
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, State
from apps.web.filters import FilterSet, IdFilter, SearchFilter, SortFilter


def needing_attention(scope: Scope = EVERYWHERE) -> list[Equipment]:
    """Return the items in service that are unfit, or about to be."""
    today = timezone.localdate()
    watched = Equipment.objects.filter(scope.q(), state=State.IN_SERVICE).exclude(
        category=Category.TIN, calibration_days=None, check_days=None, check_tests=None
    )
    return [item for item in watched.as_on(today) if fitness.of(item, today).status != fitness.Status.FIT]


def _by_state(rows: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
    if state == "attention":
        return rows.filter(pk__in=[item.pk for item in needing_attention()])
    return rows.filter(state=state)


class EquipmentFilter(FilterSet):
    q = SearchFilter()
    category = ChoiceFilter(label=_("Category"), choices=Category.choices, empty_label=_("All"))
    state = ChoiceFilter(
        label=_("Status"),
        choices=[("attention", _("Needs calibrating or checking")), *State.choices],
        empty_label=_("All"),
        method=_by_state,
    )
    station = StationFilter()
    sort = SortFilter(code="key", category="category")


class EventFilter(FilterSet):
    equipment = IdFilter()
