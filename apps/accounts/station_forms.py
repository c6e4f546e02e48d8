"""A station's own form, and choosing a station on another record's."""

from typing import Any

from django.db.models import Q

from apps.accounts.models import MAIN_OFFICE, Station, User
from apps.accounts.stations import if_open
from apps.web.forms import R, RecordForm


class StationForm(RecordForm[Station]):
    class Meta(RecordForm.Meta):
        model = Station
        fields = [
            *("name", "code", "address", "phone", "place", "head", "decision"),
            *("sample_pattern", "report_pattern", "is_open"),
        ]


class StationedForm(RecordForm[R]):
    """A form whose `station` shows only where there is a choice. A new record starts at that of `user`."""

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["station"]
        field.empty_label = MAIN_OFFICE
        field.queryset = Station.objects.filter(Q(is_open=True) | Q(pk=self.initial.get("station")))
        # A post without the field is no choice of the main office.
        if not field.queryset.exists() or (self.is_bound and self.add_prefix("station") not in self.data):
            del self.fields["station"]
        elif user and not self.instance.pk and not getattr(self.instance, "is_station_chosen", False):
            self.initial["station"] = user.station_id if if_open(user.station) else None
