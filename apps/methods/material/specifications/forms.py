from collections.abc import Mapping
from typing import Any

from django import forms

from apps.core.fields import Field
from apps.core.i18n import localize_number
from apps.core.numbers import in_powers
from apps.methods.material.other_results import other_result
from apps.methods.material.schema import JUDGED, SCHEMA
from apps.methods.material.specifications.services import COLUMNS, other_names
from apps.methods.resilient_modulus.schema.modulus import STRESSES
from apps.samples.specifications import Specification
from apps.web.filters import FilterSet, SearchFilter
from apps.web.forms import RecordForm

_BLANK_ROWS = 8


class SpecificationFilter(FilterSet):
    q = SearchFilter()


class SpecificationForm(RecordForm[Specification]):
    """A specification's form. Its two tables are plain text fields, which the service validates."""

    template_name = "material/specification_fields.html"

    class Meta(RecordForm.Meta):
        model = Specification
        fields = ["name", "reference", "groups", "one_set_per_m3"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.names: dict[str, list[list[str]]] = {table: [] for table in COLUMNS}
        results = JUDGED | {name: other_result(name) for name in other_names(self.instance)}
        for table, columns in COLUMNS.items():
            rows = getattr(self.instance, table)
            for index in range(min(len(rows) + _BLANK_ROWS, SCHEMA.tables[table].most)):
                self.names[table].append([f"{table}-{index}-{name}" for name in columns])
                for name in columns:
                    text = rows[index].get(name, "") if index < len(rows) else ""
                    self.fields[f"{table}-{index}-{name}"] = _field(f"{table}.{index}.{name}", text, results)

    def tables(self) -> dict[str, list[list[forms.BoundField]]]:
        return {table: [[self[name] for name in row] for row in rows] for table, rows in self.names.items()}

    def clean(self) -> None:
        super().clean()
        for table, rows in self.names.items():
            entries = [dict(zip(COLUMNS[table], map(self.cleaned_data.get, row), strict=True)) for row in rows]
            setattr(self.instance, table, entries)


def _field(path: str, text: str, results: Mapping[str, Field]) -> forms.Field:
    row, _dot, name = path.rpartition(".")
    stress = next((each for each in STRESSES if each.name == name), None)
    label = f"{SCHEMA.describe(f'{row}.result')}: {stress.label_and_unit}" if stress else SCHEMA.describe(path)
    attrs = {"class": "cell", "aria-label": label, "autocomplete": "off"}
    if path.endswith(".result"):
        choices = [("", ""), *((result, each.label_and_unit) for result, each in results.items())]
        return forms.ChoiceField(choices=choices, required=False, initial=text, widget=forms.Select(attrs))
    keys = "text" if name in ("least", "most") else "decimal"  # a phone's pad of digits cannot type 1e-4
    widget = forms.TextInput(attrs | {"class": "cell number", "inputmode": keys, "placeholder": " "})
    return forms.CharField(max_length=30, required=False, initial=localize_number(in_powers(text)), widget=widget)
