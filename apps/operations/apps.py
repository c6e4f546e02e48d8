from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class OperationsConfig(AppConfig):
    name = "apps.operations"

    def ready(self) -> None:
        from apps.accounts.signals import station_added
        from apps.operations import gaps, upgrading

        station_added.connect(gaps.follow_new_station)
        pre_migrate.connect(upgrading.before_migrating, sender=self)
        post_migrate.connect(upgrading.after_migrating, sender=self)
