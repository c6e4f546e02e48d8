from django.apps import AppConfig


class DeliveryConfig(AppConfig):
    name = "apps.delivery"

    def ready(self) -> None:
        from apps.delivery import services
        from apps.reports import signals

        signals.retired.connect(services.follow_retirement)
