"""The filters that every table of results takes."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import MAIN_OFFICE, Station
from apps.accounts.scope import EVERYWHERE, Scope
from apps.core.places import Place
from apps.exchange.exports.stretches import Stretch, StretchForm
from apps.samples.models import Project, WorkItem
from apps.samples.sources import source_key
from apps.sheets.models import COMPLETED, Sheet, SheetQuerySet
from apps.web.forms import DayField, NameSelect

_OFFERS_WORK_ITEMS = {
    "hx-get": reverse_lazy("exchange:tables"),
    "hx-target": "#id_work_item",
    "hx-select": "#id_work_item",
    "hx-swap": "outerHTML",
}


@dataclass(frozen=True)
class Selection:
    """Which rows a table is to have."""

    project: Project | None = None
    work_item: WorkItem | None = None
    source: str = ""
    place: Place | None = None
    tested_from: date | None = None
    tested_to: date | None = None
    station: Scope = EVERYWHERE
    has_every_status: bool = False

    @cached_property
    def stretch(self) -> Stretch | None:
        return Stretch(self.place, self.project) if self.place else None

    @cached_property
    def has_stations(self) -> bool:
        return Station.objects.exists()

    def sheets(self) -> SheetQuerySet:
        """Return the sheets of samples that pass the filters which the database can apply."""
        sheets = Sheet.objects.without_repeats().filter(sample__is_nominal=False)
        if not self.has_every_status:
            sheets = sheets.filter(status__in=COMPLETED, sample__cancelled_because="")
        if self.project:
            sheets = sheets.of_project(self.project)
        if self.work_item:
            sheets = sheets.of_work_item(self.work_item)
        return self.station.narrow(sheets)

    def has_source(self, name: str) -> bool:
        return not self.source or source_key(name) == source_key(self.source)

    def has_day(self, day: date | None) -> bool:
        if day is None:
            return not (self.tested_from or self.tested_to)
        return (self.tested_from or day) <= day <= (self.tested_to or day)

    def has_place(self, place: Place, position: str = "", at_m: Decimal | None = None) -> bool:
        return not self.stretch or self.stretch.holds(place, position, at_m)

    def last_columns(self, station: Any, status: Any) -> list[Any]:
        """Return a row's station if the laboratory has any, and its status if every status was asked for."""
        return [station] * self.has_stations + [status] * self.has_every_status


def _stations() -> list[tuple[Any, Any]]:
    return [("all", _("All")), ("main", MAIN_OFFICE), *Station.objects.values_list("pk", "name")]


class SelectionForm(StretchForm):
    """Reads a `Selection` from a query. A filter that is unknown, or is given twice, is refused."""

    project = forms.ModelChoiceField(
        Project.objects.all(), label=_("Project"), required=False, widget=NameSelect(_OFFERS_WORK_ITEMS)
    )
    work_item = forms.ModelChoiceField(WorkItem.objects.select_related("project"), label=_("Work item"), required=False)
    source = forms.CharField(label=_("Source of material"), max_length=150, required=False)
    tested_from = DayField(label=_("Tested from"), required=False)
    tested_to = DayField(label=_("Tested to"), required=False)
    station = forms.ChoiceField(label=_("Station"), required=False, choices=_stations)
    status = forms.ChoiceField(
        label=_("Status"),
        required=False,
        choices=[("", _("Only what is in force")), ("all", _("Drafts and withdrawn results too"))],
    )

    field_order = ["project", "work_item", "source", "place", "from_m", "to_m"]

    def __init__(self, query: QueryDict) -> None:
        super().__init__(query)
        self.query = query

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        for name, values in self.query.lists():
            if name not in self.fields:
                facts = {"name": name[:40], "known": ", ".join(self.fields)}
                self.add_error(None, _("There is no filter “%(name)s”. The filters are: %(known)s.") % facts)
            elif len(values) > 1:
                self.add_error(name, _("Give this filter once."))
        if (item := given.get("work_item")) and item.project != (given.get("project") or item.project):
            self.add_error("work_item", _("This work item belongs to another project."))
        if (first := given.get("tested_from")) and (given.get("tested_to") or first) < first:
            self.add_error("tested_to", _("Give the first day of the period, and then the last."))

    @property
    def project_chosen(self) -> Project | None:
        item = self.cleaned_data.get("work_item")
        return self.cleaned_data.get("project") or (item.project if item else None)

    def for_page(self) -> "SelectionForm":
        """Offer only the chosen project's work items, and no stations in a laboratory that has none."""
        self.full_clean()
        items = self.project_chosen.work_items.values_list("pk", "name") if self.project_chosen else []
        self.fields["work_item"].widget.choices = [("", _("All")), *items]
        if not Station.objects.exists():
            self.fields["station"].widget = forms.HiddenInput()
        return self

    def selection(self) -> Selection:
        if not self.is_valid():
            raise forms.ValidationError(self.errors.as_data())
        given = self.cleaned_data
        same = {name: given[name] for name in ("work_item", "source", "tested_from", "tested_to")}
        same["station"] = Scope(given["station"] or "all")
        return Selection(self.project_chosen, place=self.place_chosen, has_every_status=bool(given["status"]), **same)
