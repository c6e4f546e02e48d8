"""The rules for a layer's points: how many, where and how moist. The work item sets the limits, not a standard."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from math import ceil

from apps.core.findings import Finding, Severity
from apps.core.guard_band import CONDITIONAL_PASS
from apps.core.messages import phrase as _
from apps.core.numbers import rounded
from apps.core.text import fold
from apps.layers.calculation.retests import (
    RETEST_WITHIN_M,
    Failure,
    Spot,
    count_apart,
    failures_among,
    places_among,
    position_of,
)
from apps.methods.compaction.calculation import oversize
from apps.methods.compaction.calculation.degree import PointResult, Readings
from apps.methods.compaction.calculation.field_point import FieldPoint
from apps.methods.compaction.calculation.methods import MOISTURE_PLACES

AROUND_A_CHAINAGE_M = 50  # how far to each side the fill at a single chainage may reach

# A T alone may be "tim", the centre line, which has no distance.
_OTHER_SIDE = {"left": r"(ben )?phai|right|[pr](?![a-z])", "right": r"(ben )?trai|left|l(?![a-z])|t\W*\d"}


@dataclass(frozen=True)
class Extent:
    """The ground that a layer covers. A named place has no chainages, and a single chainage has no length."""

    from_m: Decimal | None
    to_m: Decimal | None
    width_m: Decimal | None = None
    number: int = 0
    side: str = "whole"
    place: str = ""  # its key

    @property
    def length_m(self) -> Decimal:
        return Decimal(0) if self.from_m is None or self.to_m is None else self.to_m - self.from_m

    def holds(self, chainage_m: Decimal | None, offset: str = "", layer: str = "") -> bool:
        """Whether a point lies in the layer. It does unless its chainage, side or layer number says otherwise."""
        named = re.findall("[0-9]{1,4}", layer)
        is_across = self.side in _OTHER_SIDE and re.match(_OTHER_SIDE[self.side], fold(offset))
        if (named and self.number not in map(int, named)) or is_across:
            return False
        if chainage_m is None or self.from_m is None or self.to_m is None:
            return True
        reach_m = 0 if self.length_m else AROUND_A_CHAINAGE_M
        return self.from_m - reach_m <= chainage_m <= self.to_m + reach_m

    def covers(self, other: "Extent") -> bool:
        is_as_wide = self.width_m is None or (other.width_m or 0) <= self.width_m
        if self.from_m is None or self.to_m is None or other.from_m is None or other.to_m is None:
            is_as_long = self.from_m == other.from_m
        else:
            is_as_long = self.from_m <= other.from_m and other.to_m <= self.to_m
        is_same = (self.place, self.number) == (other.place, other.number)
        return is_same and self.side in (other.side, "whole") and is_as_long and is_as_wide


@dataclass(frozen=True)
class Frequency:
    """A work item's number of points: so many for each area or each length, whichever asks for more."""

    points: int
    per_area_m2: Decimal | None = None
    per_length_m: Decimal | None = None

    def wanted(self, extent: Extent) -> int | None:
        """Return how many points the layer needs, or None if that goes by an area that is not known.

        >>> Frequency(3, per_area_m2=Decimal(1000)).wanted(Extent(Decimal(400), Decimal(600), Decimal(7)))
        5
        """
        if not (length_m := extent.length_m):  # an abutment or a culvert is one lot
            return self.points
        shares = [length_m / self.per_length_m] if self.per_length_m else []
        if self.per_area_m2:
            if extent.width_m is None:
                return None
            shares.append(length_m * extent.width_m / self.per_area_m2)
        return ceil(self.points * max(shares, default=Decimal(1)))

    def lot_m(self, extent: Extent) -> Decimal | None:
        """Return the length of the layer for which its points are asked, or None if the rule sets none."""
        by_area = self.per_area_m2 / extent.width_m if self.per_area_m2 and extent.width_m else None
        return min(filter(None, (self.per_length_m, by_area)), default=None)


def counted(spots: Sequence[Spot], extent: Extent) -> list[Spot]:
    """Return the points that count for a layer: all but passes outside it. A failure there may be a slip."""
    own = [
        spot if is_inside else replace(spot, allowed_share_pct=None)
        for spot in spots
        if (is_inside := extent.holds(spot.chainage_m, spot.offset, spot.layer)) or not spot.passed
    ]
    return [replace(spot, layer="", sample="", goes_by_offset=not extent.length_m) for spot in own]


def standing(spots: Sequence[Spot], extent: Extent) -> list[Spot]:
    """Return the last test of each of a layer's places. Its statistics are of these, wherever they are given."""
    every = counted(spots, extent)
    last = {place[-1] for place in places_among(every)}
    return [spot for spot in every if spot in last]


def _places_inside(spots: Sequence[Spot], extent: Extent) -> list[Spot]:
    """Return the first test of each place that lies in the layer."""
    first = (place[0] for place in places_among(counted(spots, extent)))
    return [spot for spot in first if extent.holds(spot.chainage_m, spot.offset)]


def count_places(spots: Sequence[Spot], extent: Extent) -> int:
    """Return how many places of the layer are shown to be tested. One sheet's points at one position show one."""
    places = _places_inside(spots, extent)
    if not extent.length_m:  # there, distinct points share a chainage
        return len(places)
    return len({position_of(spot) or spot for spot in places})


def count_for_allowance(spots: Sequence[Spot], extent: Extent) -> int:
    """Return the number of places that the allowance is a share of. Points that are crowded together earn it once."""
    return count_apart(_places_inside(spots, extent))


def is_crowded(spots: Sequence[Spot], extent: Extent) -> bool:
    """Whether a point that is a little short fails a layer whose points are too close to count each."""
    is_refused = any(each.is_open and each.latest.allowed_share_pct for each in failures(spots, extent))
    return is_refused and count_for_allowance(spots, extent) < len(_places_inside(spots, extent))


def failures(spots: Sequence[Spot], extent: Extent) -> list[Failure]:
    """Return a layer's failures, with those marked that the contract allows.

    A place goes by its latest test. If more places are short than the share, however far, none is allowed.
    """
    found = failures_among(counted(spots, extent))
    if not any(each.latest.allowed_share_pct for each in found):
        return found
    short, places = _still_open(found), count_for_allowance(spots, extent)
    return [replace(each, is_allowed=100 * short <= places * (each.latest.allowed_share_pct or 0)) for each in found]


def allowance_findings(own: Sequence[Spot], others: Sequence[Spot], extent: Extent) -> Iterator[Finding]:
    """Yield a note on whether the layer's allowance covers the sheet's `own` points that are a little short."""
    found, own = failures([*others, *own], extent), counted(own, extent)
    if not (near := [each for each in found if each.latest.allowed_share_pct and each.latest in own]):
        return
    counts = {"short": _still_open(found), "places": count_for_allowance([*others, *own], extent)}
    if all(each.is_allowed for each in near):
        message = _(
            "%(short)s of the layer's %(places)s places fall short, a share that the contract allows.", **counts
        )
        yield Finding("allowance_used", Severity.NOTE, "", message)
    else:
        message = _(
            "%(short)s of the layer's %(places)s places fall short, more than the contract allows. "
            "They fail the layer until they are retested.",
            **counts,
        )
        yield Finding("allowance_exceeded", Severity.NOTE, "", message)
        if is_crowded([*others, *own], extent):
            message = _("For the allowance, points less than %(metres)s m apart are one place.", metres=RETEST_WITHIN_M)
            yield Finding("points_crowded", Severity.NOTE, "", message)


def outside_findings(points: Mapping[int, FieldPoint], extent: Extent) -> Iterator[Finding]:
    for index, point in points.items():
        if not extent.holds(point.chainage, point.offset, point.layer):
            message = _(
                "Point %(number)s is outside the layer, and cannot count as a pass for it. "
                "Check its chainage, its offset and its layer.",
                number=index + 1,
            )
            yield Finding("outside_layer", Severity.NOTE, "", message, f"points.{index}.chainage")


def unplaced_findings(own: Sequence[Spot], extent: Extent) -> Iterator[Finding]:
    """Yield a deviation for each pass with no chainage, since clearing it would let an outside pass count.

    A layer with no length needs no chainages. There, a failure should say where to retest it.
    """
    for spot in (each for each in own if each.chainage_m is None):
        if extent.length_m and (spot.passed or spot.allowed_share_pct or spot.conditional == CONDITIONAL_PASS):
            message = _(
                "A point that passes has no chainage, so nothing shows that it lies in the layer. Give its chainage."
            )
            yield Finding("place_not_checked", Severity.DEVIATION, "", message, f"points.{spot.number - 1}.chainage")
        elif not (extent.length_m or spot.passed or spot.offset):
            message = _(
                "Point %(number)s fails, and nothing says where it lies. Describe that under its offset, "
                "so that it is retested at the same spot.",
                number=spot.number,
            )
            yield Finding("failure_not_placed", Severity.NOTE, "", message, f"points.{spot.number - 1}.offset")


def count_findings(own: Sequence[Spot], others: Sequence[Spot], extent: Extent, rule: Frequency) -> Iterator[Finding]:
    """Yield a deviation if the sheet's `own` points and the layer's `others` cover too few places.

    A retest is no further place, and a sheet of retests needs none.
    """
    every, own = counted([*others, *own], extent), counted(own, extent)
    retests = {spot for failure in failures_among(every) for spot in failure.retests}
    if own and retests.issuperset(own):
        return
    found = count_places(every, extent)
    if (wanted := rule.wanted(extent)) is None:
        message = _("The number of points goes by area, and the layer has no width. Give the layer its width.")
        yield Finding("too_few_points", Severity.DEVIATION, "", message)
    elif found < wanted:
        message = _(
            "The layer has %(found)s of the %(wanted)s points that its work item asks for. Test more places.",
            found=found,
            wanted=wanted,
        )
        yield Finding("too_few_points", Severity.DEVIATION, "", message)


def retest_findings(own: Sequence[Spot], others: Sequence[Spot], extent: Extent) -> Iterator[Finding]:
    """Yield a deviation where a doubtful date or reference density decides between a failure and a pass."""
    if not (own := counted(own, extent)) or not (others := counted(others, extent)):
        return
    sheet, found = min(own, key=lambda spot: spot.tested_on), failures([*others, *own], extent)
    day = max((each.tested_on for each in others if each.turn[1] < sheet.turn[1]), default=sheet.tested_on)
    if sheet.tested_on < day < date.max:
        in_turn = failures_among([*others, *(replace(each, tested_on=max(day, each.tested_on)) for each in own)])
        if _still_open(in_turn) != _still_open(found):
            message = _(
                "This sheet is dated before an earlier sheet of the layer (%(day)s), which changes what counts as a "
                "retest. Check the date.",
                day=day,
            )
            yield Finding("dated_out_of_turn", Severity.DEVIATION, "", message, "tested_on")
    for failure in (each for each in found if not each.is_open and each.latest in own):
        before, now = failure.spot.max_dry_density_g_cm3, sheet.max_dry_density_g_cm3
        if before and now and now < before:
            message = _(
                "Point %(number)s retests a failure against %(before)s g/cm³, and passes against a lower maximum dry "
                "density, %(now)s. Check the compaction test.",
                number=failure.latest.number,
                before=before,
                now=now,
            )
            yield Finding("lower_reference", Severity.DEVIATION, "", message, "max_dry_density_g_cm3")


def _still_open(found: Sequence[Failure]) -> int:
    return sum(not each.is_made_good for each in found)


def moisture_findings(
    readings: Readings, points: Mapping[int, PointResult], drier_pct: Decimal | None, wetter_pct: Decimal | None
) -> Iterator[Finding]:
    """Yield a deviation for each point whose moisture is outside the work item's window.

    In a stony material, the optimum is that for the point's own share of oversize (equation 1-5).
    """
    if (drier_pct is None and wetter_pct is None) or not points:
        return
    if (optimum := readings.optimum_moisture_pct) is None:
        message = _("The work item has a moisture window, and this sheet has no optimum moisture. Give the optimum.")
        yield Finding("moisture_outside_window", Severity.DEVIATION, "", message, "optimum_moisture_pct")
        return
    for index, point in points.items():
        given, share_pct, own = readings.points[index], point.oversize_pct or Decimal(0), optimum
        if given and oversize.calls_for_correction(share_pct):
            stones = oversize.Oversize(moisture_pct=given.oversize_moisture_pct).moisture_used_pct
            own = rounded(oversize.corrected_moisture(optimum, share_pct, stones), MOISTURE_PLACES)
        moisture = rounded(point.moisture_pct or 0, MOISTURE_PLACES)
        if (drier_pct is not None and moisture < own - drier_pct) or (
            wetter_pct is not None and moisture > own + wetter_pct
        ):
            message = _(
                "Point %(number)s has a moisture of %(moisture)s %%, outside the window around the optimum of "
                "%(optimum)s %%. Check it, or have the layer dried or watered.",
                number=index + 1,
                moisture=moisture,
                optimum=own,
            )
            if own != optimum:
                message = _(
                    "Point %(number)s has a moisture of %(moisture)s %%, outside the window around the optimum of "
                    "%(optimum)s %%, as corrected for its oversize. Check it, or have the layer dried or watered.",
                    number=index + 1,
                    moisture=moisture,
                    optimum=own,
                )
            yield Finding("moisture_outside_window", Severity.DEVIATION, "", message, f"points.{index}.moisture_pct")
