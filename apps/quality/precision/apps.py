from django.apps import AppConfig


class PrecisionConfig(AppConfig):
    name = "apps.quality.precision"

    def ready(self) -> None:
        from apps.quality.precision import planned
        from apps.quality.precision.services import check_pairs
        from apps.sheets.signals import approved, calculated, voided

        approved.connect(check_pairs)
        calculated.connect(planned.findings)
        voided.connect(planned.check_dropped)
