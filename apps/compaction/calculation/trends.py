"""A project's results seen together: which tests retest a failure, and which stand apart from their source."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import median

from apps.compaction.calculation.repeatability import DENSITY_LIMIT_G_CM3, MOISTURE_LIMIT_PCT

RETEST_WITHIN_M = 10
LEAST_FOR_OUTLIERS = 5

_OUTLYING = Decimal("3.5") / Decimal("0.6745")  # median deviations; the modified z-score of Iglewicz and Hoaglin


@dataclass(frozen=True)
class Spot:
    """A point of a field density test."""

    sheet: int
    sample: str
    tested_on: date
    chainage_m: Decimal | None
    layer: str
    offset: str
    k_pct: Decimal
    required_k_pct: Decimal | None
    passed: bool


@dataclass(frozen=True)
class Failure:
    spot: Spot
    retests: list[Spot]

    @property
    def is_made_good(self) -> bool:
        return bool(self.retests) and self.retests[-1].passed


def _retests(later: Spot, failed: Spot) -> bool:
    if later.chainage_m is None or failed.chainage_m is None:
        return False
    if (later.tested_on, later.sheet) <= (failed.tested_on, failed.sheet):
        return False
    is_same_side = not (later.offset and failed.offset) or later.offset.casefold() == failed.offset.casefold()
    is_same_layer = later.layer.casefold() == failed.layer.casefold()
    return is_same_side and is_same_layer and abs(later.chainage_m - failed.chainage_m) <= RETEST_WITHIN_M


def failures_among(spots: Sequence[Spot]) -> list[Failure]:
    """Of one work item. Each has its retests up to the first that passed, and a failed retest is not listed again."""
    in_time = sorted(spots, key=lambda spot: (spot.tested_on, spot.sheet))
    failures, listed = [], set[int]()
    for failed in in_time:
        if failed.passed or id(failed) in listed:
            continue
        later = [spot for spot in in_time if _retests(spot, failed)]
        # One pass does not outweigh a failure beside it on the same sheet.
        clean = next(
            (spot.sheet for spot in later if all(each.passed for each in later if each.sheet == spot.sheet)), None
        )
        end = max((index + 1 for index, spot in enumerate(later) if spot.sheet == clean), default=len(later))
        retests = sorted(later[:end], key=lambda spot: (spot.tested_on, spot.sheet, not spot.passed))
        listed |= set(map(id, retests))
        failures.append(Failure(failed, retests))
    return failures


@dataclass(frozen=True)
class Peak:
    sheet: int
    sample: str
    tested_on: date
    optimum_moisture_pct: Decimal
    max_dry_density_g_cm3: Decimal


def outliers_among(peaks: Sequence[Peak]) -> list[Peak]:
    """Of one source and method. Nothing within the repeatability of clause 7.2 is an outlier."""
    if len(peaks) < LEAST_FOR_OUTLIERS:
        return []
    densities, moistures = [each.max_dry_density_g_cm3 for each in peaks], [each.optimum_moisture_pct for each in peaks]
    by_density = _far(densities, DENSITY_LIMIT_G_CM3)
    by_moisture = _far(moistures, median(moistures) * MOISTURE_LIMIT_PCT / 100)
    return [peak for peak, *far in zip(peaks, by_density, by_moisture, strict=True) if any(far)]


def _far(values: list[Decimal], least: Decimal) -> list[bool]:
    middle = median(values)
    limit = max(least, _OUTLYING * median(abs(value - middle) for value in values))
    return [abs(value - middle) > limit for value in values]
