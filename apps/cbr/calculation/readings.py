from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from apps.core import soil
from apps.core.doubt.fellows import kept
from apps.core.findings import Problem, any_given, blanks, needed, one_way
from apps.core.messages import phrase as _
from apps.core.numbers import rounded

PLAUSIBLE_WET_DENSITY, MOST_LOAD_KN = (Decimal("0.8"), Decimal("3.5")), 200

_WEIGHED = ("mould_soil_g", "mould_g", "mould_cm3")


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
    origin_mm: Decimal | None = None
    readings: tuple[Step | None, ...] = ()

    @property
    def steps(self) -> dict[int, Step]:
        """Those with a load. A new sheet has the penetrations alone."""
        return {index: each for index, each in enumerate(self.readings) if each and each.is_read}

    @property
    def is_used(self) -> bool:
        return bool(self.steps) or replace(self, readings=()) != Mould()

    @property
    def wet_density(self) -> Decimal | None:
        if self.mould_soil_g is None or self.mould_g is None or self.mould_cm3 is None:
            return None
        return (self.mould_soil_g - self.mould_g) / self.mould_cm3

    @property
    def dry_density(self) -> Decimal | None:
        wet, moisture = self.wet_density, self.moisture
        return self.dry_density_g_cm3 if wet is None or moisture is None else soil.dry_part(wet, moisture)


@dataclass(frozen=True)
class Tolerances:
    soak_h: Decimal = Decimal(96)
    moisture_within_pct: Decimal = Decimal(2)


@dataclass(frozen=True)
class Readings:
    max_dry_density_g_cm3: Decimal | None = None
    optimum_moisture_pct: Decimal | None = None
    required_k_pct: Decimal | None = None
    soaking: str = ""
    kn_per_division: Decimal | None = None
    repeat: str = ""  # whether one found the ratio at 5.08 mm greater again
    confirmed_by: str | None = None
    specimens: tuple[Mould | None, ...] = ()
    tolerances: Tolerances = field(default_factory=Tolerances)

    @property
    def moulds(self) -> dict[int, Mould]:
        return {index: each for index, each in kept(self.specimens).items() if each.is_used}


def validate(readings: Readings) -> Iterator[Problem]:
    for index, mould in enumerate(readings.specimens):
        if mould and mould.is_used:
            yield from _mould_problems(mould, f"specimens.{index}")
            yield from _soaking_problems(mould, f"specimens.{index}", readings.soaking)
            yield from _step_problems(mould, f"specimens.{index}.readings", readings.kn_per_division)
    if readings.repeat == "confirmed":
        yield from blanks(readings, "", "confirmed_by")
    if any(step.divisions is not None for mould in readings.moulds.values() for step in mould.steps.values()):
        yield from blanks(readings, "", "kn_per_division")


def _mould_problems(mould: Mould, cell: str) -> Iterator[Problem]:
    yield from one_way(mould, cell, "dry_density_g_cm3", _WEIGHED, is_needed=True)
    yield from mould.problems(cell, is_needed=any_given(mould, *_WEIGHED))
    density, (low, high) = mould.wet_density, PLAUSIBLE_WET_DENSITY
    if density is not None and not low <= density <= high:
        message = _(
            "This gives a wet density of %(density)s g/cm³. Check it, and the mould's mass and volume.",
            density=rounded(density, 2),
        )
        yield Problem(f"{cell}.mould_soil_g", message)


def _soaking_problems(mould: Mould, cell: str, soaking: str) -> Iterator[Problem]:
    if soaking == "unsoaked" and (mould.soaked_at or mould.soaked_h):
        yield Problem("soaking", _("A mould has a soaking time. Check this choice."))
    if soaking == "soaked" and mould.steps:
        yield from blanks(mould, cell, "soaked_h")
    if mould.dial_after_mm is not None or (mould.dial_before_mm is not None and mould.steps):
        yield from blanks(mould, cell, "dial_before_mm", "dial_after_mm")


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
