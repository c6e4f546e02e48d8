from django.apps import AppConfig


class LayersConfig(AppConfig):
    name = "apps.layers"

    def ready(self) -> None:
        from apps.exchange.exports.result_tables import TABLES
        from apps.layers import exports, field_sheets, overview, services, state
        from apps.overview import day, search
        from apps.reports.signals import warning_requested
        from apps.samples.signals import cancellation_considered, details_changed
        from apps.sheets import signals

        signals.calculated.connect(field_sheets.findings)
        signals.snapshot_requested.connect(field_sheets.snapshot)
        signals.approved.connect(state.follow_approval)
        signals.voided.connect(state.follow_voiding)
        signals.confirmed.connect(state.follow)
        details_changed.connect(state.follow_rules)
        warning_requested.connect(state.warning_for)
        cancellation_considered.connect(services.cancellation_refusal)

        day.registered_tiles.append(overview.failed_tile)
        search.place_sources["layers"] = overview.layers_found
        TABLES.update(exports.TABLES)
