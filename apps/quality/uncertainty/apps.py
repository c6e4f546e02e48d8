from django.apps import AppConfig


class UncertaintyConfig(AppConfig):
    name = "apps.quality.uncertainty"

    def ready(self) -> None:
        from apps.audit.protection import rules_requested
        from apps.quality.uncertainty import services, stating
        from apps.samples.signals import budgets_sought
        from apps.sheets.signals import snapshot_requested

        budgets_sought.connect(services.any_budget)
        rules_requested.connect(services.protection)
        snapshot_requested.connect(stating.snapshot)
