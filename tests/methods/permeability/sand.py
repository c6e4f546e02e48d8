from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from apps.core import registry
from tests.laboratory import example

# k = 50.01 × 10/(78.540 × 54.7 × 1) at 20 °C = 0.116407 cm/s, or 100.58 m/day. The printed 0.116 would give 100.
RUNS = [
    {"upper_cm": 20 + head, "lower_cm": 20, "volume_cm3": f"{50.01 * head:.2f}", "time_s": "54.7", "temperature_c": 20}
    for head in (1, 2, 3)
]
SAND = example("permeability", diameter_cm="10", manometer_spacing_cm="10", runs=RUNS)
SAND["reasons"] = {"density_outside_limits": "A narrower cell"}


@contextmanager
def earlier_release():
    """Calculate as version 4 did, without m/day."""
    kind = registry.get("permeability")

    def calculate(readings, now=kind.calculator.calculate):
        found = now(readings)
        return replace(found, results=replace(found.results, k20_m_day=None))

    with patch.dict(vars(kind), calculator=replace(kind.calculator, calculate=calculate, version=4)):
        yield
