from django.apps import AppConfig


class StretchesConfig(AppConfig):
    name = "apps.stretches"

    def ready(self) -> None:
        from apps.core import registry
        from apps.reports.signals import warning_requested
        from apps.samples.finding import sample_sources
        from apps.samples.signals import details_changed
        from apps.sheets import signals
        from apps.stretches import flagging, kind, models

        registry.register(kind.KIND)
        sample_sources.append(models.samples_covering)

        signals.submitting.connect(flagging.refuse_stale)
        signals.approved.connect(flagging.note_basis)
        signals.approved.connect(flagging.follow_sheet)
        signals.voided.connect(flagging.follow_sheet)
        details_changed.connect(flagging.follow_details)
        warning_requested.connect(flagging.warning_for)
