"""A sensor at the end of its range must not pass for a stiff or a weak specimen."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.resilient_modulus.simulated_soil import amplitudes
from apps.resilient_modulus.simulator import Rig, as_csv
from tests.calculating import codes, finding
from tests.resilient_modulus.records import moduli, reduced, truth

STRENGTH_KPA = 68.9 * (3.5 * 0.9 + 0.1)


@pytest.mark.parametrize(("channel", "named"), [("lvdt1_mm", "LVDT 1"), ("lvdt2_mm", "LVDT 2"), ("load_N", "The load")])
@pytest.mark.parametrize(("sign", "rate_hz"), [(1, 200), (-1, 1000)])
def test_pulses_without_their_tops_are_a_deviation_from_the_first_such_sequence(
    tmp_path, channel, named, sign, rate_hz
):
    record = Rig(sequences=range(1, 6), rate_hz=rate_hz, permanent_pct=0.01).record()
    limit = 0.85 * record[channel][record["sequence"] == 4].max()
    record[channel] = sign * np.minimum(record[channel], limit)
    found = finding(reduced(tmp_path, as_csv(record)), "sensor_at_limit")
    assert found["severity"] == "deviation"
    assert found["message"].startswith(f"{named} stays on one value at the top of its pulses, first in sequence 4,")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_load_cells_limit_is_not_the_shear_strength(tmp_path, sign):
    record = Rig(shear=True).record()
    record["load_N"] = sign * np.minimum(record["load_N"], 0.8 * record["load_N"].max())
    answer = reduced(tmp_path, as_csv(record))
    assert (codes(answer, "deviation"), answer["results"]["failed_in_shear"]) == ({"shear_stopped_early"}, None)
    assert moduli(answer) == pytest.approx(truth(), rel=0.01)


def with_overflow(first_row):
    record = Rig(shear=True).record()
    record["load_N"][first_row : first_row + 100] = 9999
    return as_csv(record)


def test_an_overflow_after_the_peak_leaves_the_strength_as_it_was(tmp_path):
    answer = reduced(tmp_path, with_overflow(20_800))
    assert (answer["results"]["shear_strength_kpa"], codes(answer, "deviation")) == (
        pytest.approx(STRENGTH_KPA, rel=0.01),
        set(),
    )


def test_an_overflow_as_the_shear_begins_is_refused_at_its_line(tmp_path):
    (message,) = reduced(tmp_path, with_overflow(18_000))["errors"]["trace"]
    assert message.startswith("From line 18002 the load stays at its greatest value")


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    rate_hz=st.sampled_from([200, 1000]),
    noise=st.sampled_from([0, 0.001, 0.01]),
    step=st.sampled_from([0.001, 0.01, 0.05]),
    repeats=st.sampled_from([1, 1, 4]),
)
def test_a_coarse_or_a_repeating_recorder_is_not_at_its_limit(tmp_path_factory, seed, rate_hz, noise, step, repeats):
    record = Rig(seed=seed, rate_hz=rate_hz, noise=noise, sequences=range(14, 16), shear=True).record()
    force, movement = amplitudes("subgrade", 1)
    for name, size in {"load_N": step * force, "lvdt1_mm": step * movement, "lvdt2_mm": step * movement}.items():
        record[name] = np.repeat(np.round(record[name][::repeats] / size) * size, repeats)[: len(record[name])]
    answer = reduced(tmp_path_factory.mktemp("record"), as_csv(record))
    assert not codes(answer, "deviation") & {"sensor_at_limit", "shear_stopped_early"}
    assert answer["results"]["shear_strength_kpa"] == pytest.approx(STRENGTH_KPA, rel=0.01)
