import re
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import registry
from apps.exchange.exports.models import OF_A_PROJECT, OF_REPORTS, STATEMENTS, Content
from apps.exchange.exports.services import MAX_PRICE
from apps.exchange.exports.stretches import StretchForm
from apps.reports.models import Report
from apps.samples.models import Project, Sample, WorkItem
from apps.samples.services import MAX_SAMPLES_AT_ONCE
from apps.sheets.models import Sheet
from apps.web.forms import DayField, PastDayField, RecordsField
from apps.web.templatetags.ui import money


class PeriodForm(forms.Form):
    first_day = DayField(label=_("From"), initial=lambda: timezone.localdate().replace(day=1))
    last_day = DayField(label=_("To"), initial=timezone.localdate)
    project = forms.ModelChoiceField(Project.objects.all(), label=_("Project"), required=False, empty_label=_("All"))


class OfProjectForm(forms.Form):
    work_item = forms.ModelChoiceField(
        WorkItem.objects.none(), label=_("Work item"), required=False, empty_label=_("All")
    )

    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data)
        work_item: Any = self.fields["work_item"]
        work_item.queryset = project.work_items.all()

    def order(self) -> dict[str, Any]:
        return self.cleaned_data


class HandOverForm(OfProjectForm, StretchForm):
    first_day = PastDayField(label=_("Issued from"), required=False)
    last_day = PastDayField(label=_("Issued to"), required=False)
    content = forms.ChoiceField(label=_("Download as"), choices=[(each.value, each.label) for each in OF_A_PROJECT])

    field_order = ["work_item", "place", "from_m", "to_m"]


class PriceField(forms.IntegerField):
    """A price in whole đồng. A point, a comma or a space may separate thousands, but a mix would mean a fraction."""

    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})

    def to_python(self, value: Any) -> int | None:
        if (text := str(value or "").strip()) and not re.fullmatch(
            r"[0-9]{1,12}|[1-9][0-9]{0,2}([., ])[0-9]{3}(\1[0-9]{3}){0,2}", text
        ):
            raise forms.ValidationError(_("Give whole đồng, such as 150.000."))
        return int(re.sub("[., ]", "", text)) if text else None


class StatementForm(OfProjectForm):
    """The order for a statement. Its prices start from those of the project's last priced statement."""

    first_day = DayField(label=_("Tested from"), initial=lambda: timezone.localdate().replace(day=1))
    last_day = DayField(label=_("Tested to"), initial=timezone.localdate)
    content = forms.ChoiceField(
        label=_("Download as"), choices=[(Content.STATEMENT, "PDF"), (Content.STATEMENT_XLSX, "xlsx")]
    )

    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data, project)
        last = project.bundles.filter(content__in=STATEMENTS).exclude(prices={}).first()
        requested = set(Sheet.objects.of_project(project).order_by().values_list("kind_slug", flat=True).distinct())
        self.kinds = [kind for kind in registry.kinds() if kind.slug in requested]
        for kind in self.kinds:
            unit = _("đồng a point") if kind.has_points else _("đồng a test")
            initial = last and last.prices.get(kind.slug)
            self.fields[kind.slug] = PriceField(
                label=f"{kind.title} ({unit})", required=False, max_value=MAX_PRICE, initial=initial and money(initial)
            )

    def order(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        prices = {kind.slug: price for kind in self.kinds if (price := given.pop(kind.slug)) is not None}
        return given | {"prices": prices}


class ChosenReportsForm(forms.Form):
    content = forms.ChoiceField(choices=[(each.value, each.value) for each in OF_REPORTS])
    reports = RecordsField(Report.objects.only("pk"), required=False)


class LabelsForm(forms.Form):
    sample = RecordsField(Sample.objects.select_related("project").order_by("pk"))

    def clean_sample(self) -> Any:
        return self.cleaned_data["sample"][:MAX_SAMPLES_AT_ONCE]
