"""Two compaction tests on one material (22 TCN 333-06, 7.2)."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from apps.core.findings import Agreement
from apps.core.messages import phrase as _
from apps.core.numbers import rounded

MOISTURE_LIMIT_PCT = 10  # of the two optimum moistures' mean
DENSITY_LIMIT_G_CM3 = Decimal("0.035")


def compare(one: Mapping[str, str], other: Mapping[str, str]) -> Iterator[Agreement]:
    """The printed results of two tests, if both have a peak by the same method."""
    if one.get("method") != other.get("method") or not all("optimum_moisture_pct" in test for test in (one, other)):
        return
    mine, theirs = (Decimal(test["optimum_moisture_pct"]) for test in (one, other))
    share = rounded(200 * abs(mine - theirs) / (mine + theirs) if mine != theirs else 0, 1)
    message = _(
        "The optimum moistures, %(mine)s and %(theirs)s %%, differ by %(share)s %% of their mean (limit %(limit)s %%).",
        mine=mine,
        theirs=theirs,
        share=share,
        limit=MOISTURE_LIMIT_PCT,
    )
    yield Agreement(share <= MOISTURE_LIMIT_PCT, "7.2", message)

    mine, theirs = (Decimal(test["max_dry_density_g_cm3"]) for test in (one, other))
    message = _(
        "The maximum dry densities, %(mine)s and %(theirs)s, differ by %(gap)s g/cm³ (limit %(limit)s).",
        mine=mine,
        theirs=theirs,
        gap=abs(mine - theirs),
        limit=DENSITY_LIMIT_G_CM3,
    )
    yield Agreement(abs(mine - theirs) <= DENSITY_LIMIT_G_CM3, "7.2", message)
