from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.delivery.models import Delivery, Way, needing_attention
from apps.samples.models import Project
from apps.web.filters import DayFilter, FilterSet, IdFilter, RecordFilter, SearchFilter


def _by_state(deliveries: QuerySet[Delivery], _name: str, _state: str) -> QuerySet[Delivery]:
    return deliveries.filter(pk__in=needing_attention().values("pk"))


class DeliveryFilter(FilterSet):
    q = SearchFilter("", "project")
    project = RecordFilter(Project, label=_("Project"))
    way = ChoiceFilter(label=_("Way"), choices=Way.choices, empty_label=_("All"))
    state = ChoiceFilter(
        label=_("Status"), choices=[("attention", _("Recipients to follow up"))], empty_label=_("All"), method=_by_state
    )
    day_from = DayFilter("day", "gte", label=_("From"))
    day_to = DayFilter("day", "lte", label=_("To"))
    report = IdFilter("reports")
