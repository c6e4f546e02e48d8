from django.apps import AppConfig


class NonconformingConfig(AppConfig):
    name = "apps.quality.nonconforming"

    def ready(self) -> None:
        from apps.equipment import signals as equipment
        from apps.operations import gaps
        from apps.overview import notices, search
        from apps.quality.nonconforming import affected, filters, models, triggers
        from apps.quality.precision import signals as precision
        from apps.quality.retention import signals as retention
        from apps.quality.uncertainty import signals as uncertainty
        from apps.reports import signals as reports
        from apps.sheets import signals as sheets

        equipment.recorded.connect(triggers.follow_calibration)
        equipment.withdrawn.connect(triggers.follow_withdrawn_calibration)
        uncertainty.withdrawn.connect(triggers.follow_withdrawn_budget)
        precision.out_of_limits.connect(triggers.follow_repeat)
        precision.unsatisfactory.connect(triggers.follow_proficiency_test)
        reports.retired.connect(triggers.follow_retirement)
        retention.disposal_considered.connect(affected.awaiting_decision)
        sheets.approved.connect(triggers.follow_approval)

        gaps.further_series[models.Nonconformity] = models.PATTERN
        notices.registered_sources.append(filters.notices_for)
        search.word_sources["nonconformities"] = filters.found_by
