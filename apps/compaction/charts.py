from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, INK, MUTED, WARNING, Chart, Plot


def _draw_curve(plot: Plot) -> None:
    axes, traces = plot.axes, plot.outcome["traces"]
    plot.trace("curve", color=ACCENT, linewidth=1.6)
    plot.trace("points", "o", color=INK, markersize=4.5, label=_("Test points"))
    plot.trace("excluded", "x", color=MUTED, label=_("Excluded"))
    plot.trace("peak", "D", color=WARNING, markerfacecolor="none", markersize=7, label=_("Peak"))
    # The limits are fixed on the points first, since the saturation line climbs far above them.
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    bottom, top = bottom - 0.01, top + max(0.2 * (top - bottom), 0.02)
    if line := traces["zero_air_voids"]:
        right += 0.5
        top = max(top, min(density for moisture, density in line if moisture <= right) + 0.03)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    plot.trace("zero_air_voids", "--", color=MUTED, linewidth=1, label=_("Zero air voids"))
    for moisture, density in traces["peak"]:
        axes.plot([left, moisture, moisture], [density, density, bottom], ":", color=WARNING, linewidth=0.9)
        text = f"{plot.printed('optimum_moisture_pct')} %; {plot.printed('max_dry_density_g_cm3')} g/cm³"
        axes.annotate(text, (moisture, density), (0, 9), textcoords="offset points", ha="center", color=WARNING)
    plot.name_axes(_("Moisture"), "%", _("Dry density"), "g/cm³")


CURVE = Chart("curve", _("Moisture against dry density"), needs="points", draw=_draw_curve)
