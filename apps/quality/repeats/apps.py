from django.apps import AppConfig


class RepeatsConfig(AppConfig):
    name = "apps.quality.repeats"

    def ready(self) -> None:
        from apps.accounts.access import admitting
        from apps.quality.repeats import blind, services
        from apps.sheets import signals

        signals.submitted.connect(services.follow_submission)
        signals.assigned.connect(services.follow_assignment)
        signals.changed.connect(services.follow_typing)
        signals.voided.connect(services.follow_voiding)
        signals.opened.connect(blind.refuse_unseen)
        admitting.connect(blind.admit)
