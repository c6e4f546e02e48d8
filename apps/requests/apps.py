from django.apps import AppConfig


class RequestsConfig(AppConfig):
    name = "apps.requests"

    def ready(self) -> None:
        from apps.requests import services
        from apps.sheets import signals

        signals.opened.connect(services.follow_new_sheets)
        signals.amended.connect(services.follow_amendment)
