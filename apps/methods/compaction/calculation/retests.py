"""Which points of one sheet retest an earlier point of the same sheet."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from apps.core.findings import Finding, Severity
from apps.core.guard_band import CONDITIONAL_PASS
from apps.core.messages import phrase as _
from apps.core.text import fold
from apps.methods.compaction.calculation.field_point import FieldPoint


def among(points: Mapping[int, FieldPoint], verdicts: Mapping[int, str | None]) -> dict[int, int]:
    """Map each point that did not pass to its retest: the next with a verdict at its chainage, offset and layer.

    Points with no offset may lie side by side across the road. Two passes at one chainage show that they do.
    """
    places: dict[tuple[object, str, str], list[int]] = {}
    for index, point in points.items():
        if point.chainage is not None and verdicts[index]:
            places.setdefault((point.chainage, fold(point.offset), fold(point.layer)), []).append(index)
    are_abreast = any(
        verdicts[index] in ("pass", CONDITIONAL_PASS)
        for (_m, offset, _layer), run in places.items()
        if not offset
        for index in run[:-1]
    )
    return {
        earlier: later
        for (_m, offset, _layer), run in places.items()
        if offset or not are_abreast
        for earlier, later in pairwise(run)
        if verdicts[earlier] != "pass"
    }


def findings(points: Mapping[int, FieldPoint], retests: Mapping[int, int]) -> Iterator[Finding]:
    """Yield a finding for each retest.

    Neighbouring columns with no offset could as well be two places, so someone must say that they are one.
    """
    for earlier, later in retests.items():
        numbers = {"later": later + 1, "earlier": earlier + 1}
        if later == earlier + 1 and not points[later].offset:
            message = _(
                "Point %(later)s is taken as a retest of point %(earlier)s, as they have one chainage and no offset. "
                "Give each its offset.",
                **numbers,
            )
            yield Finding("retest_unsure", Severity.DEVIATION, "", message, f"points.{later}.offset")
        else:
            message = _("Point %(later)s retests point %(earlier)s, and counts in its place.", **numbers)
            yield Finding("retested", Severity.NOTE, "", message, f"points.{later}.k_pct")
