from typing import Any

from django.conf import settings
from django.forms import IntegerField
from django.utils.translation import gettext as _

from apps.accounts.models import Restoration, Station
from apps.operations.models import BackupPlan
from apps.web.forms import RecordForm

_NUMBERS = ("last_sample", "last_report")


class BackupPlanForm(RecordForm[BackupPlan]):
    class Meta(RecordForm.Meta):
        model = BackupPlan
        fields = ["folder"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if settings.BACKUP_FOLDER:
            self.fields["folder"].disabled = True
            self.fields["folder"].help_text = _(
                "The server's setting LABDAT_BACKUPS names the folder. Change it there."
            )


class RestorationForm(RecordForm[Restoration]):
    class Meta(RecordForm.Meta):
        model = Restoration
        fields = ["last_sample", "last_report", "skipped_revisions", "is_confirmed"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        in_backup = {name: getattr(self.instance, f"{name}_in_backup") for name in _NUMBERS}
        for station in Station.objects.filter(pk__in=list(self.instance.stations)):
            for name in _NUMBERS:
                own, key = self.instance.stations[str(station.pk)], f"{name}_{station.pk}"
                self.fields[key] = IntegerField(label=f"{station}: {self.fields[name].label}", max_value=999_999_999)
                self.initial[key], in_backup[key] = own[name], own[f"{name}_in_backup"]
        self.order_fields([*in_backup])
        for name, number in in_backup.items():
            self.fields[name].help_text = _("The backup's last is %(number)s.") % {"number": number}
        if not self.instance.is_checked:  # the stored values are guesses, which nobody should save unawares
            for name in (*in_backup, "skipped_revisions"):
                guess = _("If you cannot tell, give %(number)s.") % {"number": self.initial.get(name)}
                self.initial[name] = None
                self.fields[name].help_text = f"{self.fields[name].help_text} {guess}"

    def clean(self) -> None:
        super().clean()
        for pk, own in self.instance.stations.items():
            own |= {name: self.cleaned_data.get(f"{name}_{pk}", own[name]) for name in _NUMBERS}
