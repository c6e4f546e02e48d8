from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.station_forms import StationedForm
from apps.equipment.models import Calibration, Equipment, ServiceChange, State
from apps.web.forms import RecordForm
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
    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["kind", "done_on", "passed", "done_by", "certificate_no", "valid_until", "notes"]

    def __init__(self, *args: Any, may_calibrate: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"] = certificate_field(required=False)
        if not may_calibrate:
            kind: Any = self.fields["kind"]
            kind.choices = [(Calibration.Kind.CHECK.value, Calibration.Kind.CHECK.label)]
            del self.fields["valid_until"]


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
