from django.apps import AppConfig
from django.core import checks


class SheetsConfig(AppConfig):
    name = "apps.sheets"

    def ready(self) -> None:
        from apps.equipment.signals import calibrations_changed, entry_changed
        from apps.samples.signals import details_changed
        from apps.sheets.services.cells import follow_calibrations, follow_register_entry, follow_sample_details
        from apps.sheets.storage import check_columns

        details_changed.connect(follow_sample_details)
        calibrations_changed.connect(follow_calibrations)
        entry_changed.connect(follow_register_entry)
        checks.register(check_columns)
