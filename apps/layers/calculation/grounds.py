"""What a layer must stand on besides its K: the right compaction method, a thin enough lift, and accepted ground."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.layers.calculation.rules import Extent

_EFFORTS = {
    "standard": ("I-", _("standard effort (I)")),
    "modified": ("II-", _("modified effort (II)")),
}


def method_findings(used: str | None, wanted: str) -> Iterator[Finding]:
    """Yield a deviation unless the compaction test is by the `wanted` method, which may name only an effort."""
    start, named = _EFFORTS.get(wanted, (wanted, wanted))
    if wanted and not used:
        message = _(
            "The work item asks for compaction by %(wanted)s, and the method of this maximum dry density is unknown. "
            "Choose the compaction test, or give its method.",
            wanted=named,
        )
        yield Finding("compaction_method_not_checked", Severity.DEVIATION, "", message, "method")
    elif used and not used.startswith(start):
        message = _(
            "The compaction test is by method %(used)s, and the work item asks for %(wanted)s. "
            "Choose a test by that method.",
            used=used,
            wanted=named,
        )
        yield Finding("wrong_compaction_method", Severity.DEVIATION, "", message, "method")


def lift_findings(thickness_cm: Decimal | None, rise_cm: Decimal | None, most_cm: Decimal) -> Iterator[Finding]:
    """Yield a deviation if the stated thickness, or the rise from the level of the layer below, is too great."""
    if thickness_cm is not None and thickness_cm > most_cm:
        message = _(
            "The layer is %(found)s cm thick, and the work item allows %(most)s cm. Check its thickness.",
            found=thickness_cm.normalize(),
            most=most_cm,
        )
        yield Finding("lift_too_thick", Severity.DEVIATION, "", message)
    elif rise_cm is not None and rise_cm > most_cm:
        message = _(
            "The layer's top is %(found)s cm above that of the layer below, and the work item allows %(most)s cm. "
            "Check both levels.",
            found=rise_cm.normalize(),
            most=most_cm,
        )
        yield Finding("lift_too_thick", Severity.DEVIATION, "", message)
    elif thickness_cm is None and (rise_cm is None or rise_cm <= 0):
        message = _(
            "The work item allows lifts of %(most)s cm, and nothing shows how thick this one is. "
            "Give the layer its thickness.",
            most=most_cm,
        )
        yield Finding("lift_not_checked", Severity.DEVIATION, "", message)


def is_covered(extent: Extent, by: Sequence[Extent]) -> bool:
    """Whether the layers `by`, which all share ground with `extent`, leave none of it bare on either side."""
    sides = ("left", "right") if extent.side == "whole" else (extent.side,)
    return all(_is_spanned(extent, [each for each in by if each.side in (side, "whole")]) for side in sides)


def missing_numbers(extent: Extent, stack: Sequence[Extent], first: int) -> list[int]:
    """Return the numbers from `first` that a stack under `extent` lacks, wholly or between two that cover it.

    A layer that covers only a part, with no whole cover both under and over it, may be a taper.
    """

    def is_missing(number: int) -> bool:
        own = [each for each in stack if each.number == number]
        around = [each for each in stack if each.number < number], [each for each in stack if each.number > number]
        return not own or (not is_covered(extent, own) and all(is_covered(extent, each) for each in around))

    return list(filter(is_missing, range(first, max(each.number for each in stack))))


def _is_spanned(extent: Extent, by: Sequence[Extent]) -> bool:
    if any(each.from_m is None for each in by):  # it covers the whole of its place
        return True
    if extent.from_m is None or extent.to_m is None or not by:
        return False
    reached_m = extent.from_m
    for from_m, to_m in sorted((each.from_m or Decimal(0), each.to_m or Decimal(0)) for each in by):
        if from_m <= reached_m:
            reached_m = max(reached_m, to_m)
    return reached_m >= extent.to_m
