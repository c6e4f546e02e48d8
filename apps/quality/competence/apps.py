from django.apps import AppConfig


class CompetenceConfig(AppConfig):
    name = "apps.quality.competence"

    def ready(self) -> None:
        from apps.accounts.signals import authorisations_changed
        from apps.operations import verifying
        from apps.overview import notices
        from apps.quality.competence import models, services

        authorisations_changed.connect(services.end_those_taken)
        notices.registered_sources.append(services.notices_for)
        verifying.FILE_COLUMNS.append((models.Competence, "file"))
