"""Two compaction tests on one material (22 TCN 333-06, 7.2), and repeats of the tests that go with them."""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from apps.core.chainage import format_chainage, parse_chainage
from apps.core.comparing import RepeatLimit, Spot
from apps.core.findings import UNROUNDED, Agreement
from apps.core.messages import phrase as _
from apps.core.numbers import beyond, exact, rounded
from apps.core.text import fold
from apps.methods.compaction.calculation.gravity import SPREAD_LIMITS

MOISTURE_LIMIT_PCT = 10  # of the two optimum moistures' mean
DENSITY_LIMIT_G_CM3 = Decimal("0.035")
LIMITS = [
    RepeatLimit("optimum_moisture_pct", Decimal(MOISTURE_LIMIT_PCT), is_relative=True),
    RepeatLimit("max_dry_density_g_cm3", DENSITY_LIMIT_G_CM3),
]
GRAVITY_LIMITS = [RepeatLimit("bulk_gravity", SPREAD_LIMITS["one-technician"], is_for_one_technician=True)]


def compare(one: Mapping[str, str], other: Mapping[str, str]) -> Iterator[Agreement]:
    """Compare the unrounded peaks of two tests, if both have one by the same method."""
    if one.get("method") != other.get("method") or not all("optimum_moisture_pct" in test for test in (one, other)):
        return

    def values(name: str) -> list[Decimal]:
        return [Decimal(test.get(UNROUNDED + name, test[name])) for test in (one, other)]

    mine, theirs = values("optimum_moisture_pct")
    share = exact(200 * abs(mine - theirs) / (mine + theirs) if mine != theirs else 0)
    is_within = share <= MOISTURE_LIMIT_PCT
    message = _(
        "The optimum moistures, %(mine)s and %(theirs)s %%, differ by %(share)s %% of their mean (limit %(limit)s %%).",
        mine=rounded(mine, 2),
        theirs=rounded(theirs, 2),
        share=rounded(share, 1) if is_within else beyond(share, MOISTURE_LIMIT_PCT, 1),
        limit=MOISTURE_LIMIT_PCT,
    )
    yield Agreement(is_within, "7.2", message)

    mine, theirs = values("max_dry_density_g_cm3")
    gap = exact(abs(mine - theirs))
    is_within = gap <= DENSITY_LIMIT_G_CM3
    message = _(
        "The maximum dry densities, %(mine)s and %(theirs)s, differ by %(gap)s g/cm³ (limit %(limit)s).",
        mine=rounded(mine, 3),
        theirs=rounded(theirs, 3),
        gap=rounded(gap, 3) if is_within else beyond(gap, DENSITY_LIMIT_G_CM3, 3),
        limit=DENSITY_LIMIT_G_CM3,
    )
    yield Agreement(is_within, "7.2", message)


def spots(cells: Mapping[str, str], results: Mapping[str, Any]) -> dict[Hashable, Spot]:
    """Return a field sheet's K at each place that it tested once. One tested twice may have been rolled between.

    The reference density is part of the place, or a difference would hold the scatter of two compaction tests too.
    """
    found: dict[Hashable, list[Spot]] = {}
    reference = Decimal(cells.get("max_dry_density_g_cm3", 0))
    for index, point in enumerate(results.get("points", ())):
        chainage, offset, layer = (cells.get(f"points.{index}.{name}", "") for name in ("chainage", "offset", "layer"))
        if (chainage or offset) and point and point.get("k_pct") is not None and point["verdict"] != "left-out":
            at_m = parse_chainage(chainage) if chainage else None
            name = f"{'' if at_m is None else format_chainage(at_m)} {offset}".strip()
            day = cells.get(f"points.{index}.day", cells.get("tested_on", ""))
            spot = Spot(name, point["k_pct"], day, point["verdict"])
            found.setdefault((at_m, fold(offset), fold(layer), reference), []).append(spot)
    return {place: some[0] for place, some in found.items() if len(some) == 1}
