from django.apps import AppConfig


class RetentionConfig(AppConfig):
    name = "apps.quality.retention"

    def ready(self) -> None:
        from apps.overview import notices
        from apps.quality.retention import services
        from apps.samples.signals import cancellation_considered

        cancellation_considered.connect(services.cancellation_refusal)
        notices.registered_sources.append(services.notices_for)
