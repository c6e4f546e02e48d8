from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from itertools import pairwise

from apps.arithmetic import soil
from apps.arithmetic.doubt.specimens import kept
from apps.core.findings import Problem, any_given, blanks, needed, one_way
from apps.core.messages import phrase as _
from apps.core.numbers import rounded

MOST_LOAD_KN = 200

T_193, TCVN = "aashto-t-193", "tcvn-12792"
T_193_LOADS_KN = Decimal("13.35"), Decimal("20.0")

_WEIGHED = ("mould_soil_g", "mould_g", "mould_cm3")
_SOAKED_TIN = ("soaked_wet_g", "soaked_dry_g", "soaked_tin_g")

DRYING_DAYS = 2  # a test may end after the penetration, when its last tins have dried


@dataclass(frozen=True)
class Step:
    penetration_mm: Decimal | None = None
    load_kn: Decimal | None = None
    divisions: Decimal | None = None

    @property
    def is_read(self) -> bool:
        return any_given(self, "load_kn", "divisions")

    def load(self, kn_per_division: Decimal | None) -> Decimal | None:
        return self.load_kn if self.divisions is None or kn_per_division is None else self.divisions * kn_per_division


@dataclass(frozen=True)
class Mould(soil.Tin):
    blows: Decimal | None = None
    mould_g: Decimal | None = None
    mould_cm3: Decimal | None = None
    mould_soil_g: Decimal | None = None
    dry_density_g_cm3: Decimal | None = None
    soaked_at: datetime | None = None
    soaked_h: Decimal | None = None
    dial_before_mm: Decimal | None = None
    dial_after_mm: Decimal | None = None
    soaked_tin_g: Decimal | None = None
    soaked_wet_g: Decimal | None = None
    soaked_dry_g: Decimal | None = None
    soaked_moisture_pct: Decimal | None = None
    origin_mm: Decimal | None = None
    readings: tuple[Step | None, ...] = ()

    @property
    def steps(self) -> dict[int, Step]:
        """The readings that have a load, by position. A new sheet has only the penetrations."""
        return {index: each for index, each in enumerate(self.readings) if each and each.is_read}

    @property
    def is_used(self) -> bool:
        """Whether the mould has more than a new sheet fills in."""
        return bool(self.steps) or replace(self, blows=None, readings=()) != Mould()

    @property
    def wet_density(self) -> Decimal | None:
        return soil.wet_density(self.mould_soil_g, self.mould_g, self.mould_cm3)

    @property
    def dry_density(self) -> Decimal | None:
        wet, moisture = self.wet_density, self.moisture
        return self.dry_density_g_cm3 if wet is None or moisture is None else soil.dry_part(wet, moisture)

    @property
    def soaked_moisture(self) -> Decimal | None:
        return soil.Tin(self.soaked_tin_g, self.soaked_wet_g, self.soaked_dry_g, self.soaked_moisture_pct).moisture


@dataclass(frozen=True)
class Tolerances:
    soak_h: Decimal = Decimal(96)
    moisture_within_pct: Decimal = Decimal(2)
    least_surcharge_kg: Decimal = Decimal("4.5")
    # For TCVN 12792 alone.
    piston_mm2: Decimal = Decimal(1935)
    standard_2_54_mpa: Decimal = Decimal("6.9")
    standard_5_08_mpa: Decimal = Decimal("10.3")


@dataclass(frozen=True)
class Readings:
    standard: str = ""
    compaction_method: str = ""
    reference_oversize_pct: Decimal | None = None  # the compaction test's share, on its own sieve
    max_dry_density_g_cm3: Decimal | None = None
    optimum_moisture_pct: Decimal | None = None
    required_k_pct: Decimal | None = None
    soaking: str = ""
    tested_on: date | None = None
    moulded_on: date | None = None
    penetrated_on: date | None = None
    coarse_grains: str = ""  # what became of the grains of 19 to 50 mm
    surcharge_kg: Decimal | None = None
    kn_per_division: Decimal | None = None
    repeat: str = ""  # whether a repeat test found the ratio at 5.08 mm greater again
    confirmed_by: str | None = None
    specimens: tuple[Mould | None, ...] = ()
    tolerances: Tolerances = field(default_factory=Tolerances)

    @property
    def moulds(self) -> dict[int, Mould]:
        return {index: each for index, each in kept(self.specimens).items() if each.is_used}

    @property
    def is_tcvn(self) -> bool:
        return self.standard == TCVN

    @property
    def ties(self) -> str:
        return ROUND_HALF_UP if self.is_tcvn else ROUND_HALF_EVEN

    def pressure_mpa(self, load_kn: Decimal | None) -> Decimal | None:
        """Pressure on the piston in MPa, the load over its area. Only TCVN 12792 takes its ratios from it."""
        return 1000 * load_kn / self.tolerances.piston_mm2 if load_kn is not None else None

    @property
    def standard_loads_kn(self) -> tuple[Decimal, Decimal]:
        """The loads that give a ratio of 100 % at 2.54 and at 5.08 mm. TCVN 12792 states them as pressures.

        >>> [float(each) for each in Readings(standard=TCVN).standard_loads_kn]
        [13.3515, 19.9305]
        """
        own, area = self.tolerances, self.tolerances.piston_mm2 / 1000
        return (own.standard_2_54_mpa * area, own.standard_5_08_mpa * area) if self.is_tcvn else T_193_LOADS_KN


def validate(readings: Readings) -> Iterator[Problem]:
    for index, mould in enumerate(readings.specimens):
        if mould and mould.is_used:
            yield from _mould_problems(mould, f"specimens.{index}")
            yield from _soaking_problems(mould, f"specimens.{index}", readings.soaking)
            yield from _step_problems(mould, f"specimens.{index}.readings", readings.kn_per_division)
    yield from _date_problems(readings)
    share = readings.reference_oversize_pct
    if share and readings.coarse_grains == "none" and readings.compaction_method.endswith(("C", "D")):
        yield Problem("coarse_grains", _("The compaction test found %(share)s %% over 19 mm.", share=share))
    if readings.repeat == "confirmed":
        yield from blanks(readings, "", "confirmed_by")
    if any(step.divisions is not None for mould in readings.moulds.values() for step in mould.steps.values()):
        yield from blanks(readings, "", "kn_per_division")


def _date_problems(readings: Readings) -> Iterator[Problem]:
    days = {
        f"specimens.{at}.soaked_at": each.soaked_at.date() for at, each in readings.moulds.items() if each.soaked_at
    }
    first, last = readings.moulded_on, readings.penetrated_on
    if first and last and last < first:
        yield Problem("penetrated_on", _("This is before the moulds were made (%(date)s).", date=first))
        return
    for cell, day in (*days.items(), ("tested_on", readings.tested_on)):
        if day and first and day < first:
            yield Problem(cell, _("This is before the moulds were made (%(date)s).", date=first))
        elif day and last and (day - last).days > (DRYING_DAYS if cell == "tested_on" else 0):
            yield Problem(cell, _("This is after the moulds were penetrated (%(date)s).", date=last))


def _mould_problems(mould: Mould, cell: str) -> Iterator[Problem]:
    yield from one_way(mould, cell, "dry_density_g_cm3", _WEIGHED, is_needed=True, is_measured=True)
    yield from mould.problems(cell, is_needed=any_given(mould, *_WEIGHED))
    yield from soil.mould_problems(mould.wet_density, f"{cell}.mould_soil_g")


def _soaking_problems(mould: Mould, cell: str, soaking: str) -> Iterator[Problem]:
    if soaking == "unsoaked" and (mould.soaked_at or mould.soaked_h):
        yield Problem("soaking", _("A mould has a soaking time. Check this choice."))
    if soaking == "soaked" and mould.steps:
        yield from blanks(mould, cell, "soaked_h")
    if mould.dial_after_mm is not None or (mould.dial_before_mm is not None and mould.steps):
        yield from blanks(mould, cell, "dial_before_mm", "dial_after_mm")
    yield from one_way(mould, cell, "soaked_moisture_pct", _SOAKED_TIN, is_needed=False)
    yield from soil.tin_problems(mould.soaked_tin_g, mould.soaked_wet_g, mould.soaked_dry_g, f"{cell}.soaked_dry_g")


def _step_problems(mould: Mould, cell: str, kn_per_division: Decimal | None) -> Iterator[Problem]:
    for index, step in mould.steps.items():
        if step.penetration_mm is None:
            yield needed(f"{cell}.{index}.penetration_mm")
        if step.load_kn is not None and step.divisions is not None:
            yield Problem(f"{cell}.{index}.load_kn", _("Give the load, or the ring's divisions, but not both."))
        elif (load := step.load(kn_per_division) or 0) > MOST_LOAD_KN:
            message = _("This gives %(load)s kN. Check it, and the ring's factor.", load=rounded(load, 0))
            yield Problem(f"{cell}.{index}.divisions", message)
    depths = [(index, step.penetration_mm) for index, step in mould.steps.items() if step.penetration_mm is not None]
    for (_before, less), (index, more) in pairwise(depths):
        if more <= less:
            yield Problem(f"{cell}.{index}.penetration_mm", _("This must be deeper than the reading before."))
    for index, each in enumerate(mould.readings[: max(mould.steps, default=0)]):
        if each and each.penetration_mm and not each.is_read:
            message = _("Give the load. If none was read here, clear the penetration.")
            yield Problem(f"{cell}.{index}.load_kn", message, blank=True)
