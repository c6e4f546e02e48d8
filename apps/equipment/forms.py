from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.station_forms import StationedForm
from apps.equipment.models import UNCERTAINTY_FIELDS, Calibration, Equipment, ServiceChange, State
from apps.equipment.points import FIELDS, MOST_POINTS, Point
from apps.web.forms import RecordForm, form_field
from apps.web.scans import MAX_MB


class EquipmentForm(StationedForm[Equipment]):
    class Meta(RecordForm.Meta):
        model = Equipment
        fields = [
            *("category", "code", "name", "station", "make", "serial", "unit", "range_from", "range_to", "resolution"),
            *("tare_g", "volume_cm3", "kn_per_division", "hydrometer", "depth_at_top_cm", "depth_at_foot_cm"),
            *("calibration_days", "check_days", "check_tests"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.fields["calibration_days"].help_text = _("Leave all three blank for the category's usual intervals.")


def certificate_field(required: bool) -> forms.FileField:
    return forms.FileField(
        label=_("Certificate"),
        required=required,
        help_text=_("A PDF or a picture, of %(most)s MB at most.") % {"most": MAX_MB},
        widget=forms.FileInput({"accept": "application/pdf,image/*"}),
    )


class CalibrationForm(RecordForm[Calibration]):
    """A calibration or a check. Its points start from the nominal values and tolerances of the last that had any."""

    template_name = "equipment/calibration_form.html"

    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["kind", "done_on", "passed", "done_by", "certificate_no", "valid_until", "notes", *UNCERTAINTY_FIELDS]

    def __init__(self, *args: Any, may_calibrate: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        item = self.instance.equipment
        self.fields["file"] = certificate_field(required=False)
        passed: Any = self.fields["passed"]
        passed.empty_value, passed.help_text = None, _("Measured values, if you give any, decide it.")
        self.fields["uncertainty"].label = f"U ({item.measuring_unit})" if item.measuring_unit else "U"
        self.fields["uncertainty_pct"].label = "U (%)"
        if not may_calibrate:
            kind: Any = self.fields["kind"]
            kind.choices = [(Calibration.Kind.CHECK.value, Calibration.Kind.CHECK.label)]
            for name in ("valid_until", *UNCERTAINTY_FIELDS):
                del self.fields[name]
        self.main_names = [name for name in self.fields if name not in UNCERTAINTY_FIELDS]
        last = item.calibrations.not_withdrawn().exclude(points=[]).filter(unit=item.measuring_unit).first()
        self.fields |= {
            f"{name}_{row}": cast(forms.Field, form_field(field, validators=field.validators))
            for row in range(MOST_POINTS)
            for name, field in FIELDS.items()
        }
        for row, point in enumerate(last.measured_points if last else ()):
            self.initial.update({f"nominal_{row}": point.nominal, f"tolerance_{row}": point.tolerance})

    @property
    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.main_names]

    @property
    def uncertainty_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in UNCERTAINTY_FIELDS if name in self.fields]

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{row}"] for name in FIELDS] for row in range(MOST_POINTS)]

    @property
    def has_more_points(self) -> bool:
        return any(field.value() not in (None, "") for row in self.rows[3:] for field in row)

    def clean(self) -> None:
        super().clean()
        points = []
        for row in self.rows:
            if any(field.name in self.changed_data for field in row) and any(field.data for field in row):
                for field in row:
                    if field.name not in self.errors and self.cleaned_data[field.name] is None:
                        self.add_error(field.name, _("This value is needed."))
                if not any(field.name in self.errors for field in row):
                    point = Point(*(self.cleaned_data[field.name] for field in row))
                    points.append(point.stored)
                    if slip := self.instance.equipment.unit_slip(point.tolerance, point.nominal):
                        self.add_error(row[-1].name, slip)
        self.instance.points = points
        if any(field.name in self.errors for row in self.rows for field in row):
            # The outcome cannot be judged until the points are whole.
            self.instance.points, self.cleaned_data["passed"] = [], False


class CertificateForm(forms.Form):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["file"] = certificate_field(required=True)


class ServiceChangeForm(RecordForm[ServiceChange]):
    class Meta(RecordForm.Meta):
        model = ServiceChange
        fields = ["state", "since", "cause"]

    def __init__(self, *args: Any, may_restore: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        state: Any = self.fields["state"]
        offered = list(State) if may_restore else [State.OUT_OF_SERVICE]
        state.choices = [(each.value, each.label) for each in offered]
        if self.instance.equipment.state == State.IN_SERVICE:
            self.initial["state"] = State.OUT_OF_SERVICE
