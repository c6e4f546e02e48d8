from django.apps import AppConfig
from django.core import checks


class SheetsConfig(AppConfig):
    name = "apps.sheets"

    def ready(self) -> None:
        from apps.accounts.signals import tolerances_changed
        from apps.equipment.signals import calibrations_changed, entry_changed
        from apps.samples.signals import details_changed
        from apps.sheets.services import cells
        from apps.sheets.storage import check_columns

        details_changed.connect(cells.follow_sample_details)
        calibrations_changed.connect(cells.follow_calibrations)
        entry_changed.connect(cells.follow_register_entry)
        tolerances_changed.connect(cells.follow_tolerances)
        checks.register(check_columns)
