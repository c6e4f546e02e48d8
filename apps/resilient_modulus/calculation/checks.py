"""Whether the loading went as AASHTO T 307 asks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_EVEN, Decimal
from functools import partial
from statistics import median_low

from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.resilient_modulus.calculation import coarseness, loading
from apps.resilient_modulus.calculation.cycles import SequenceResult
from apps.resilient_modulus.calculation.readings import Readings, Signal

RATIO_LIMIT, RATIO_AIM = Decimal("1.30"), Decimal("1.10")
WITHIN_KPA = Decimal("0.7")
WITHIN_PCT = 5
LEAST_SAMPLES = 200
PULSE_S = (Decimal("0.08"), Decimal("0.12"))
NO_HAVERSINE_PCT = 10
CREDIBLE_MPA = (5, 1000)  # LabDat's own limits
LAST_FEW, MOST_CONDITIONING = 25, 1005


def _printed(value: Decimal | None, places: int) -> Decimal:
    return rounded(value or 0, places, ROUND_HALF_EVEN)


def sequence_findings(readings: Readings, sequences: Sequence[SequenceResult]) -> Iterator[Finding]:
    run = [each for each in sequences if each.counted]
    if run and readings.has_one_lvdt:
        yield from _one_lvdt_findings(readings.signal)
    yield from _channel_findings(run)
    yield from _level_findings(run)
    if readings.signal.step_pct is None:
        yield from coarseness.findings(run)
    yield from _loading_findings(run, loading.TABLES[readings.layer or ""])


def _those(run: Sequence[SequenceResult], test: Callable[[SequenceResult], object]) -> list[int | None]:
    return [each.number for each in run if test(each)]


def _level_findings(run: Sequence[SequenceResult]) -> Iterator[Finding]:
    """A wrong unit moves every sequence alike, so none stands out."""
    moduli = [each.modulus_mpa for each in run if each.modulus_mpa]
    if moduli and not CREDIBLE_MPA[0] <= (middle := median_low(moduli)) <= CREDIBLE_MPA[1]:
        message = _(
            "A modulus of %(modulus)s MPa is not that of an unbound material. "
            "Check the units of the loads and the deformations.",
            modulus=_printed(middle, 1),
        )
        yield Finding("modulus_incredible", Severity.DEVIATION, "10.1", message)


def _one_lvdt_findings(signal: Signal) -> Iterator[Finding]:
    message = _(
        "The deformation comes from one LVDT and not from the mean of two, so the specimen's alignment is unchecked. "
        "Add the second LVDT's readings, or say why there are none."
    )
    yield Finding("one_lvdt", Severity.DEVIATION, "6.3.3", message)
    if signal.unread:
        message = _(
            "The rig's file has further columns of numbers that were not read (%(columns)s). "
            "If one is the second LVDT, choose it as that, or name it as in lvdt2_mm.",
            columns=signal.unread.replace(". ", " "),  # a report prints up to the first full stop
        )
        yield Finding("one_lvdt", Severity.DEVIATION, "6.3.3", message)


def _channel_findings(run: Sequence[SequenceResult]) -> Iterator[Finding]:
    those = partial(_those, run)
    for channel in ("1", "2"):
        if found := [each.number for each in run if channel in each.dead_channels]:
            message = _(
                "LVDT %(lvdt)s does not move in sequence %(sequences)s. Free it, and run the test again.",
                lvdt=channel,
                sequences=found,
            )
            yield Finding("dead_channel", Severity.ERROR, "6.3.3", message)
    if found := those(lambda each: "load" in each.dead_channels):
        message = _(
            "The load does not move in sequence %(sequences)s. Check the load cell, and run the test again.",
            sequences=found,
        )
        yield Finding("dead_channel", Severity.ERROR, "6.3.1", message)
    if found := those(lambda each: _printed(each.lvdt_ratio, 2) > RATIO_LIMIT):
        message = _(
            "One LVDT shows over 1.30 times the other in sequence %(sequences)s. Align the specimen.", sequences=found
        )
        yield Finding("lvdt_ratio_above_limit", Severity.DEVIATION, "8.3.3", message)
    if found := those(lambda each: RATIO_AIM < _printed(each.lvdt_ratio, 2) <= RATIO_LIMIT):
        message = _("One LVDT shows over 1.10 times the other in sequence %(sequences)s.", sequences=found)
        yield Finding("lvdt_ratio_high", Severity.NOTE, "8.3.3", message)


def _loading_findings(run: Sequence[SequenceResult], table: Sequence[loading.Step]) -> Iterator[Finding]:
    those = partial(_those, run)
    if found := those(
        lambda each: (
            _printed(abs(_printed(each.mean.contact_stress_kpa, 1) - _printed(each.mean.max_stress_kpa, 1) / 10), 1)
            > WITHIN_KPA
        )
    ):
        message = _(
            "The contact stress is over 0.7 kPa from a tenth of the maximum in sequence %(sequences)s. "
            "Check the rig's settings, and the load cell's zero.",
            sequences=found,
        )
        yield Finding("contact_stress", Severity.DEVIATION, "8.3.2", message)
    if found := those(
        lambda each: abs(_printed(each.confining_kpa, 1) - table[each.number or 0].confining_kpa) > WITHIN_KPA
    ):
        message = _(
            "The cell pressure is over 0.7 kPa from the table in sequence %(sequences)s. Check the regulator.",
            sequences=found,
        )
        yield Finding("confining_pressure", Severity.DEVIATION, "6.3.2", message)
    if found := those(lambda each: len(each.counted) < loading.COUNTED_CYCLES):
        yield Finding(
            "too_few_cycles",
            Severity.DEVIATION,
            "10.1",
            _("Sequence %(sequences)s has fewer than five cycles.", sequences=found),
        )
    if found := those(lambda each: _off_pct(each.mean.max_stress_kpa, each.nominal_stress_kpa) > WITHIN_PCT):
        message = _("The maximum stress is over 5 %% from the table in sequence %(sequences)s.", sequences=found)
        yield Finding("load_off_target", Severity.DEVIATION, "8.3.4", message)
    if found := those(
        lambda each: each.modulus_mpa and 100 * (each.modulus_sd_mpa or 0) > WITHIN_PCT * each.modulus_mpa
    ):
        message = _(
            "The cycles' moduli scatter by over 5 %% in sequence %(sequences)s. Look at those cycles.", sequences=found
        )
        yield Finding("scatter", Severity.NOTE, "11.3.3", message)


def _off_pct(value: Decimal | None, nominal: Decimal | None) -> Decimal:
    return _printed(100 * abs(value - nominal) / nominal, 1) if value and nominal else Decimal(0)


def extent_findings(
    readings: Readings, material_type: str | None, run: Sequence[int], stopped_in: int | None
) -> Iterator[Finding]:
    """`stopped_in` is the sequence in which permanent strain reached 5 %."""
    if stopped_in == 0:
        message = _("Permanent strain reached 5 %% during conditioning, which ends the test. Review the compaction.")
        yield Finding("permanent_strain", Severity.DEVIATION, "8.3.3.2", message)
    elif stopped_in:
        message = _("Permanent strain reached 5 %% in sequence %(number)s, which ends the test.", number=stopped_in)
        yield Finding("permanent_strain", Severity.DEVIATION, "8.3.7", message)
    elif not run and readings.signal.fault != "dead-load":
        message = _("No cycle is complete yet. Drop the rig's file on the sheet, or type the cycles.")
        yield Finding("no_sequences", Severity.ERROR, "10.1", message)
    missing = [number for number in loading.sequences_due(readings.layer or "", material_type) if number not in run]
    if run and missing:
        yield Finding(
            "missing_sequences",
            Severity.DEVIATION,
            "8.3.7",
            _("The test lacks sequence %(sequences)s.", sequences=missing),
        )
    yield from _count_findings(readings, stopped_in)


def _count_findings(readings: Readings, stopped_in: int | None) -> Iterator[Finding]:
    """A rig may keep only the last few cycles of each sequence. Then its counts say nothing of how many it ran."""
    counts = {n: each.cycles_recorded for n, each in readings.numbered.values() if each.cycles_recorded is not None}
    conditioning = readings.conditioning.cycles_recorded
    is_extract = bool(counts) and max(counts.values()) <= LAST_FEW
    # The last cycle of a sequence may lack its rest, and is then not counted.
    short = sorted(number for number, count in counts.items() if count < loading.CYCLES - 1 and number != stopped_in)
    is_short = conditioning is not None and conditioning < loading.CONDITIONING_CYCLES - 1 and stopped_in != 0
    if is_extract:
        message = _("The record keeps only the last cycles of each sequence, so it does not show how many were run.")
        yield Finding("partial_record", Severity.NOTE, "8.3.5", message)
    elif short:
        message = _("The record has fewer cycles than the table asks for in sequence %(sequences)s.", sequences=short)
        yield Finding("partial_record", Severity.DEVIATION, "8.3.5", message)
    if (is_short and not (is_extract and (conditioning or 0) <= LAST_FEW)) or (conditioning or 0) > MOST_CONDITIONING:
        message = _("The conditioning had %(count)s cycles, and needs 500 to 1000.", count=conditioning)
        yield Finding("conditioning_cycles", Severity.DEVIATION, "8.3.3", message, "conditioning.cycles_recorded")


def for_layer(finding: Finding, layer: str) -> Finding:
    """Clause 9.3 says for a base what 8.3 says for a subgrade."""
    if layer == "base" and finding.clause.startswith("8.3."):
        return replace(finding, clause="9.3.1" if finding.clause == "8.3.2" else f"9{finding.clause[1:]}")
    return finding


def _saturation_finding(channel: str, sequence: Decimal) -> Finding:
    if channel == "load":
        message = _(
            "The load stays on one value at the top of its pulses, first in sequence %(sequence)s, so the modulus "
            "is unreliable from there. Check whether the load cell has reached its limit.",
            sequence=sequence,
        )
    else:
        message = _(
            "LVDT %(lvdt)s misses a part of each pulse, first in sequence %(sequence)s, so the modulus is "
            "unreliable. Check whether it sticks, or has run out of travel at either end.",
            lvdt=channel.removeprefix("lvdt"),
            sequence=sequence,
        )
    return Finding("sensor_at_limit", Severity.DEVIATION, "6.3", message)


def signal_findings(signal: Signal) -> Iterator[Finding]:
    if signal.fault == "dead-load":
        message = _("The LVDTs pulse, but the load does not. Check the load cell, and which column is the load.")
        yield Finding("dead_channel", Severity.ERROR, "6.3.1", message)
    elif signal.fault == "cut-off":
        message = _("The rig's file ends in the middle of a row. Copy it from the rig again.")
        yield Finding("cut_off_file", Severity.DEVIATION, "6.3.4", message)
    if signal.samples_per_cycle is not None and signal.samples_per_cycle < LEAST_SAMPLES:
        message = _(
            "The record has %(count)s samples a cycle, under 200. Record faster.", count=signal.samples_per_cycle
        )
        yield Finding("sampling_rate", Severity.DEVIATION, "6.3.4", message)
    if (signal.step_pct or 0) > coarseness.COARSEST_STEP_PCT:
        message = _(
            "The file's loads or deformations go in steps of %(step)s %% of the lowest pulse, which is too coarse "
            "for a reliable modulus. Use the rig's own file, or save it with more decimals.",
            step=signal.step_pct,
        )
        yield Finding("coarse_record", Severity.DEVIATION, "", message)
    if signal.stuck_channel:
        yield _saturation_finding(signal.stuck_channel, signal.stuck_from or Decimal(0))
    if signal.pulse_s is not None and not PULSE_S[0] <= signal.pulse_s <= PULSE_S[1]:
        yield Finding(
            "pulse_shape",
            Severity.DEVIATION,
            "6.2",
            _("The pulse lasts %(seconds)s s, not 0.1 s.", seconds=signal.pulse_s),
        )
    elif (signal.shape_error_pct or 0) > WITHIN_PCT:
        message = _("The pulse departs from a haversine by %(error)s %% of its height.", error=signal.shape_error_pct)
        severity = Severity.DEVIATION if (signal.shape_error_pct or 0) > NO_HAVERSINE_PCT else Severity.NOTE
        yield Finding("pulse_shape", severity, "6.2.1", message)
    if signal.numbering == "from-loads-in-part":
        message = _(
            "The sequences were told apart by their loads, and some are absent. Check that the numbers are right."
        )
        yield Finding("sequences_inferred", Severity.NOTE, "8.3.4", message)
