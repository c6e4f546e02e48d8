from django.apps import AppConfig


class LayersConfig(AppConfig):
    name = "apps.layers"

    def ready(self) -> None:
        from apps.layers import standing
        from apps.sheets import signals

        signals.approved.connect(standing.follow_approval)
        signals.voided.connect(standing.follow)
        signals.confirmed.connect(standing.follow)
