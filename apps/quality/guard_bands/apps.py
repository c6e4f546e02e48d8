from django.apps import AppConfig


class GuardBandsConfig(AppConfig):
    name = "apps.quality.guard_bands"

    def ready(self) -> None:
        from apps.quality.guard_bands.uncertainties import of_judged_results
        from apps.sheets.signals import guard_band_requested

        guard_band_requested.connect(of_judged_results)
