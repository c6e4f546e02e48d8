"""The cycles of a stored record, and their charts."""

from dataclasses import replace
from typing import TYPE_CHECKING

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from apps.core.charts import ACCENT, INK, MUTED, WARNING, Chart, Plot
from apps.recordings.models import Recording, Status
from apps.resilient_modulus.rig import SAMPLES

if TYPE_CHECKING:
    from apps.resilient_modulus.calculation.record.inspection import Inspection


class Cycles:
    def __init__(self, recording_id: int) -> None:
        from apps.recordings.columns import columns_of
        from apps.resilient_modulus.calculation.record.numbering import Basis
        from apps.resilient_modulus.calculation.record.samples import Record

        reduced = Recording.objects.filter(status=Status.DONE, plan__layout=SAMPLES.key)
        self.recording = get_object_or_404(reduced, pk=recording_id, sheet__kind="resilient-modulus")
        if not SAMPLES.can_view(self.recording.cells):
            raise Http404
        self.record = Record(columns_of(self.recording), Basis(**self.recording.basis))

    @property
    def counted(self) -> dict[int, list[int]]:
        """By sequence, the cycles that give its modulus, numbered from 1."""
        return {number: (cycles + 1).tolist() for number, cycles in self.record.counted.items()}

    def open(self, cycle: int) -> "Inspection":
        from apps.resilient_modulus.calculation.record.inspection import inspect

        if not 1 <= cycle <= len(self.record.at_s):
            raise Http404
        found = inspect(self.record, cycle - 1)
        if not (length_mm := self.recording.sheet.outcome["results"].get("length_mm")):
            return replace(found, traces=found.traces | {"permanent": [], "here": []})
        strains = {name: [(x, 100 * mm / length_mm) for x, mm in found.traces[name]] for name in ("permanent", "here")}
        return replace(found, traces=found.traces | strains)


def _picks(plot: Plot, channel: str, *, named: bool) -> None:
    plot.trace(f"{channel} peak", "D", color=WARNING, markerfacecolor="none", label=_("Peak") if named else "")
    plot.trace(f"{channel} rest", color=WARNING, linewidth=2.4, label=_("Level at rest") if named else "")


def _draw_load(plot: Plot) -> None:
    plot.trace("load", color=ACCENT, linewidth=1, label=_("Axial load"))
    plot.trace("haversine", "--", color=MUTED, linewidth=1, label=_("Ideal haversine"))
    _picks(plot, "load", named=True)
    plot.name_axes(_("Time"), "s", _("Axial load"), "N")


def _draw_lvdts(plot: Plot) -> None:
    plot.trace("lvdt1", color=ACCENT, linewidth=1, label=_("LVDT 1"))
    plot.trace("lvdt2", color=INK, linewidth=0.8, label=_("LVDT 2"))
    _picks(plot, "lvdt1", named=True)
    _picks(plot, "lvdt2", named=False)
    plot.name_axes(_("Time"), "s", _("Deformation"), "mm")


def _draw_loop(plot: Plot) -> None:
    plot.trace("loop", ".-", color=ACCENT, linewidth=1, markersize=3)
    plot.name_axes(_("Deformation"), "mm", _("Axial load"), "N")


def _draw_permanent(plot: Plot) -> None:
    plot.trace("permanent", color=ACCENT, linewidth=1.2)
    plot.trace("here", "o", color=WARNING, markersize=5)
    plot.name_axes(_("Cycle"), "", _("Permanent strain"), "%")


def charts_of(shown: "Inspection") -> list[Chart]:
    if shown.lvdt2_mm is not None:
        return CHARTS
    return [replace(chart, title=_("LVDT 1")) if chart.name == "lvdts" else chart for chart in CHARTS]


CHARTS = [
    Chart("load", _("Axial load"), needs="load", draw=_draw_load),
    Chart("lvdts", _("Both LVDTs"), needs="lvdt1", draw=_draw_lvdts),
    Chart("loop", _("Hysteresis loop"), needs="loop", draw=_draw_loop),
    Chart("permanent", _("Permanent strain over the whole test"), needs="permanent", draw=_draw_permanent),
]
