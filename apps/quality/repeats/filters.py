from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from apps.core import registry
from apps.sheets.filters import by_status
from apps.sheets.models import OPEN, Status
from apps.web.filters import FilterSet, IdFilter


class RepeatFilter(FilterSet):
    kind = ChoiceFilter("kind_slug", label=_("Test"), choices=registry.sample_choices, empty_label=_("All"))
    status = ChoiceFilter(
        label=_("Status"),
        choices=[
            ("open", _("Not yet approved")),
            *((each.value, each.label) for each in (*OPEN, Status.APPROVED, Status.VOID)),
        ],
        empty_label=_("All"),
        method=by_status,
    )
    repeat_of = IdFilter()
