from dataclasses import replace

import pytest

from apps.core import registry
from apps.reports.printing.document import issued_document
from apps.sheets.models import Sheet
from apps.sheets.services import lifecycle, rechecks, results
from tests.laboratory import example, text_of

# k = 50.01 × 10/(78.540 × 54.7 × 1) at 20 °C = 0.116407 cm/s, or 100.58 m/day. The printed 0.116 would give 100.
RUNS = [
    {"upper_cm": 20 + head, "lower_cm": 20, "volume_cm3": f"{50.01 * head:.2f}", "time_s": "54.7", "temperature_c": 20}
    for head in (1, 2, 3)
]
SAND = example("permeability", diameter_cm="10", manometer_spacing_cm="10", runs=RUNS)
SAND["reasons"] = {"density_outside_limits": "A narrower cell"}


@pytest.fixture
def earlier_release(monkeypatch):
    """Calculate as version 4 did, without m/day, until the function that this gives is called."""
    kind = registry.get("permeability")

    def calculate(readings, now=kind.calculator.calculate):
        found = now(readings)
        return replace(found, results=replace(found.results, k20_m_day=None))

    monkeypatch.setitem(vars(kind), "calculator", replace(kind.calculator, calculate=calculate, version=4))
    return monkeypatch.undo


def test_an_upgrade_adds_it_to_open_sheets_and_flags_nothing(lab, earlier_release):
    old, waiting = lab.approved("permeability", SAND), lab.submitted("permeability", SAND)
    earlier_release()
    rechecks.follow_release()
    rechecks.run_batch()
    results.calculate_if_pending(waiting.pk)
    waiting.refresh_from_db()
    assert (old.rechecks.get().is_done, Sheet.objects.to_review().exists()) == (True, False)
    assert (waiting.status, waiting.outcome["reported"]["k20_m_day"]) == ("submitted", "101")
    assert "m/ngày" not in text_of(old.reports.get())
    lifecycle.approve(lab.supervisor, waiting, waiting.version)
    assert "101 m/ngày" in issued_document(waiting.reports.get()).html()
