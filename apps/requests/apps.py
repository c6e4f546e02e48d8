from django.apps import AppConfig


class RequestsConfig(AppConfig):
    name = "apps.requests"

    def ready(self) -> None:
        from apps.operations import gaps
        from apps.overview import notices, panels, search
        from apps.requests import models, schedule, services
        from apps.samples.signals import details_changed
        from apps.sheets import signals

        details_changed.connect(services.refuse_other_project)
        signals.opened.connect(services.follow_new_sheets)
        signals.amended.connect(services.follow_amendment)

        gaps.further_series[models.LabRequest] = models.PATTERN
        notices.registered_sources.append(schedule.notices_for)
        panels.for_staff.append(schedule.panels_for)
        panels.for_clients.append(schedule.panels_for_client)
        search.word_sources["requests"] = schedule.found_by
