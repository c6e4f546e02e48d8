from django.apps import AppConfig
from django.core import checks


class SheetsConfig(AppConfig):
    name = "apps.sheets"

    def ready(self) -> None:
        from apps.accounts.signals import moved, tolerances_changed
        from apps.equipment import signals as equipment
        from apps.samples.finding import sample_sources
        from apps.samples.signals import details_changed
        from apps.sheets.finding import samples_with_points
        from apps.sheets.services import cells, equipment_use, moving
        from apps.sheets.storage import check_columns

        details_changed.connect(cells.follow_sample_details)
        equipment.calibrations_changed.connect(cells.follow_calibrations)
        equipment.entry_changed.connect(cells.follow_register_entry)
        equipment.renaming.connect(equipment_use.refuse_renaming)
        equipment.withdrawing.connect(equipment_use.refuse_withdrawal)
        equipment.test_count_requested.connect(equipment_use.count_tests)
        moved.connect(moving.follow_move)
        tolerances_changed.connect(cells.follow_tolerances)
        sample_sources.append(samples_with_points)
        checks.register(check_columns)
