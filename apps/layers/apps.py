from django.apps import AppConfig


class LayersConfig(AppConfig):
    name = "apps.layers"

    def ready(self) -> None:
        from apps.layers import standing
        from apps.samples.signals import details_changed
        from apps.sheets import signals

        signals.approved.connect(standing.follow_approval)
        signals.voided.connect(standing.follow_voiding)
        details_changed.connect(standing.follow_required_k)
        signals.confirmed.connect(standing.follow)
