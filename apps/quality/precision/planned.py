"""Keeping a planned repeat from escaping comparison unnoticed, by being edited or by being dropped."""

from collections.abc import Iterator, Mapping
from typing import Any

from apps.accounts.models import User
from apps.core.findings import Finding, Severity
from apps.core.messages import phrase as _
from apps.core.text import fold
from apps.quality.precision import signals
from apps.quality.precision.figures import precision_of
from apps.quality.precision.pairing import conditions_of
from apps.sheets.models import Sheet
from apps.sheets.storage import Store

_PLACE = ("chainage", "offset", "layer")
_REFERENCE = "max_dry_density_g_cm3"


def _places(cells: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    points = dict.fromkeys(".".join(path.split(".")[:2]) for path in cells if path.startswith("points."))
    return {point: tuple(fold(cells.get(f"{point}.{name}", "")) for name in _PLACE) for point in points}


def _unlike(repeat: Sheet, first: Sheet) -> Iterator[Finding]:
    kind, cells, firsts = repeat.kind, Store(repeat).read(), Store(first).read()
    own, wanted = conditions_of(kind, cells), conditions_of(kind, firsts)
    differing = [path for path in own if own[path] != wanted[path]]
    if kind.comparing.by_point and float(cells.get(_REFERENCE, 0)) != float(firsts.get(_REFERENCE, 0)):
        differing.append(_REFERENCE)
    message = _(
        "This differs from the first test, so the repeat cannot be compared with it in full. "
        "Follow the first test, or say why you cannot."
    )
    for path in differing:
        yield Finding("repeat_unlike", Severity.DEVIATION, "", message, path)
    if kind.comparing.by_point:
        known = set(_places(firsts).values())
        message = _(
            "The first test has no point at this place, so this one will not be compared. "
            "For a hole beside the first one, keep the first one's chainage, position and layer."
        )
        for point, place in _places(cells).items():
            if place not in known:
                yield Finding("repeat_elsewhere", Severity.DEVIATION, "", message, f"{point}.chainage")


def findings(sheet: Sheet, **signal: Any) -> list[Finding]:
    """Return a deviation for each condition and place of a repeat that is not its first test's."""
    return list(_unlike(sheet, sheet.repeat_of.latest_approved)) if sheet.repeat_of else []


def check_dropped(sheet: Sheet, actor: User, **signal: Any) -> None:
    """Say so if voiding a repeat, or its first test, does away with a submitted result that is out of limits."""
    if sheet.amends_id and not sheet.approved_at:
        return
    original = sheet.lineage()[-1]
    first = sheet.repeat_of or original
    repeats = first.own_repeats.filter(blind_submission__isnull=False)
    for repeat in repeats.filter(pk=original.pk) if sheet.repeat_of else repeats:
        found = precision_of(sheet.kind, pending=[first.latest_approved, repeat.latest_approved])
        every = (each for precision in found.values() for each in precision.judged)
        if out := [each for each in every if each.is_out and each.pair.second.test == repeat.pk]:
            signals.out_of_limits.send(Sheet, kind=sheet.kind, actor=actor, judged=out)
