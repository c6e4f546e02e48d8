from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import BooleanFilter, ChoiceFilter, ModelChoiceFilter
from django_filters.fields import ModelChoiceField

from apps.accounts.filters import StationFilter
from apps.gateway.models import Device
from apps.gateway.outcomes import Outcome
from apps.web.filters import DayFilter, FilterSet, IdFilter

DEVICES_STATION = "device__equipment__station"


def _by_state(rows: Any, _name: str, state: str) -> QuerySet[Any]:
    return rows.waiting() if state == "waiting" else rows.filter(outcome=state)  # type: ignore[no-any-return]


class _DeviceField(ModelChoiceField):
    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except OverflowError:  # Django guards an integer key against this, but not a key that is a relation
            raise ValidationError(self.error_messages["invalid_choice"], "invalid_choice") from None


class _DeviceFilter(ModelChoiceFilter):
    field_class = _DeviceField


class ReadingFilter(FilterSet):
    device = _DeviceFilter(label=_("Device"), queryset=Device.objects.select_related("equipment"), empty_label=_("All"))
    state = ChoiceFilter(
        label=_("Status"),
        choices=[("waiting", _("Waiting to be placed")), *(each for each in Outcome.choices if each[0] != "inbox")],
        empty_label=_("All"),
        method=_by_state,
    )
    day = DayFilter("taken_at", "date", label=_("Date"))
    sheet = IdFilter()
    station = StationFilter(DEVICES_STATION)


class UploadFilter(FilterSet):
    device = IdFilter()
    waiting = BooleanFilter(method=lambda rows, _name, wanted: rows.waiting() if wanted else rows)
