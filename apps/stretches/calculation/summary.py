"""A stretch's figures and verdict, from its layers. Those of its tables are kept as they print, with a point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any
from zlib import crc32

from apps.core.findings import Calculation, Finding, Severity
from apps.core.guard_band import CONDITIONAL_FAIL, CONDITIONAL_PASS
from apps.core.messages import phrase as _
from apps.core.numbers import mean, plain, rounded, standard_deviation
from apps.core.places import place_key
from apps.layers.calculation import rules
from apps.layers.calculation.retests import Failure, Spot, state_of
from apps.methods.compaction.calculation.degree import K_PLACES
from apps.stretches.calculation.evidence import Evidence, Laid, Voided
from apps.stretches.calculation.gaps import Span, uncovered, untested

PLACES = {"lowest_k_pct": K_PLACES, "mean_k_pct": K_PLACES, "standard_deviation_pct": 2}
UNFINISHED = ("untested", "unapproved", "lapsed")  # the states of a layer that withhold the verdict

Row = dict[str, Any]


@dataclass(frozen=True)
class _Part:
    """One stack of layers: along the main line or a ramp, or at a place with no length."""

    place: str
    span: Span | None
    layers: list[Laid] = field(default_factory=list)


def _text(number: Decimal | None) -> str | None:
    return None if number is None else plain(number.normalize())


def _ends(span: Sequence[Decimal | None] | None) -> Row:
    return dict(zip(("from_m", "to_m"), map(_text, span or (None, None)), strict=True))


def _statistics(spots: Sequence[Spot]) -> dict[str, Decimal | None]:
    degrees = [spot.unrounded_k_pct or spot.k_pct for spot in spots]
    return {
        "lowest_k_pct": min((spot.k_pct for spot in spots), default=None),
        "mean_k_pct": mean(degrees) if degrees else None,
        "standard_deviation_pct": standard_deviation(degrees) if len(degrees) > 1 else None,
    }


def _parts(evidence: Evidence) -> list[_Part]:
    """Group the layers. A part has the ends that were asked for, or else those of its layers."""
    parts: dict[tuple[str, bool, Decimal | None], _Part] = {
        (place_key(each.name), False, None): _Part(each.name, (each.from_m, each.to_m))
        for each in evidence.asked
        if each.from_m is not None and each.to_m is not None and each.from_m < each.to_m
    }
    for layer in evidence.layers:
        is_point = not layer.extent.length_m
        key = layer.extent.place, is_point, layer.extent.from_m if is_point else None
        parts.setdefault(key, _Part(layer.place, None)).layers.append(layer)
    for key, part in parts.items():
        if not (part.span or key[1]):
            ends = [end for each in part.layers for end in (each.extent.from_m, each.extent.to_m) if end is not None]
            parts[key] = replace(part, span=(min(ends), max(ends)))
    found = {key[0] for key in parts}
    bare = [_Part(each.name, None) for each in evidence.asked if place_key(each.name) not in found]
    return [*(parts[key] for key in sorted(parts, key=lambda key: (key[1], key[2] or 0, key[0]))), *bare]


def _within(extent: rules.Extent, span: Span | None, side: str) -> rules.Extent:
    """Return the piece of a layer that the summary covers."""
    extent = extent if side == "whole" else replace(extent, side=side)
    if not span or extent.from_m is None or extent.to_m is None:
        return extent
    return replace(extent, from_m=max(extent.from_m, span[0]), to_m=min(extent.to_m, span[1]))


def _lies_in(spot: Spot, piece: rules.Extent, layer: rules.Extent) -> bool:
    """Whether a point of the layer counts for a piece of it. One with no chainage counts only for its whole length."""
    if spot.chainage_m is None and piece.length_m < layer.length_m:
        return False
    return piece == layer or piece.holds(spot.chainage_m, spot.offset)


def _state(layer: Laid, counted: Sequence[Spot], failures: Sequence[Failure]) -> str:
    if (state := state_of(failures)) in ("failed", CONDITIONAL_FAIL):
        return state
    if layer.has_open_results:
        return "unapproved"
    return state if counted else "lapsed" if layer.cited else "untested"


def _failure(failure: Failure, layer: Laid, is_inside: bool) -> Row:
    reports = {each.sheet: each.report or each.sample for each in layer.cited}
    return {
        "chainage_m": _text(failure.spot.chainage_m),
        "offset": failure.spot.offset,
        "tests": [
            {"tested_on": spot.tested_on, "k_pct": plain(spot.k_pct), "report": reports[spot.sheet]}
            for spot in (failure.spot, *failure.retests)
        ],
        "is_made_good": failure.is_made_good,
        "is_allowed": failure.is_allowed,
        "is_outside": not is_inside,
        **({"conditional": failure.latest.conditional} if failure.latest.conditional else {}),
    }


def _layer(layer: Laid, piece: rules.Extent) -> tuple[Row, list[Spot]]:
    """Return a layer's row, and the points that count: the last test of each place within the stretch."""
    extent = layer.extent
    counted, failures = rules.standing(layer.spots, extent), rules.failures(layer.spots, extent)
    spots = [spot for spot in counted if _lies_in(spot, piece, extent)]
    row = {
        "id": layer.id,
        "place": layer.place,
        **_ends((extent.from_m, extent.to_m)),
        "side": extent.side,
        "number": extent.number,
        "thickness_cm": _text(layer.thickness_cm),
        "state": _state(layer, counted, failures),
        "runs_past": piece != extent,
        "points": len(spots),
        "counted_k_pct": [plain(spot.k_pct) for spot in spots],
        **{name: None if k is None else plain(rounded(k, PLACES[name])) for name, k in _statistics(spots).items()},
        "failures": [_failure(each, layer, _lies_in(each.latest, piece, extent)) for each in failures],
        "sheets": [vars(each) | {"deviations": list(each.deviations)} for each in layer.cited],
    }
    return row, spots


def _first_number(part: _Part, evidence: Evidence) -> int:
    """Return the number that a stack starts from: 1, unless it carries on from the work item beneath."""
    lowest = min((each.extent.number for each in part.layers), default=1)
    return lowest if evidence.tops_beneath.get(place_key(part.place)) == lowest - 1 else 1


def _gap(first: int, last: int, side: str, span: Sequence[Decimal | None] | None, cause: str) -> Row:
    return {**_ends(span), "first_number": first, "last_number": last, "side": side, "cause": cause}


def _untested(layer: Laid, piece: rules.Extent, rule: rules.Frequency | None) -> Iterator[Span]:
    """Yield the lengths of a piece that lie too far from its points. A point with no chainage could be anywhere."""
    extent = layer.extent
    ends: Any = (extent.from_m, extent.to_m), (piece.from_m, piece.to_m)
    along: Any = [each.chainage_m for each in rules.counted(layer.spots, extent) if piece.holds(None, each.offset)]
    if rule and extent.length_m and (lot_m := rule.lot_m(extent)) and None not in along:
        yield from untested(along, ends[0], ends[1], lot_m)


def _deviations(layer: Laid, piece: rules.Extent, points: int, evidence: Evidence) -> Iterator[Row]:
    """Yield what no report of a layer explains: its late deviations, and a piece with less than its share of points."""
    yield from ({"code": each.code, **evidence.worded(each.message)} for each in layer.late)
    extent, rule = layer.extent, evidence.frequency
    if not (rule and points and piece != extent and extent.length_m):
        return
    halves = 1 if piece.side == extent.side else 2
    if points < (due := (rule.wanted(extent) or 0) * piece.length_m // (extent.length_m * halves)):
        message = _(
            "Within the stretch, the layer has %(found)s of the %(wanted)s points due.", found=points, wanted=int(due)
        )
        yield {"code": "too_few_points_within", **evidence.worded(message)}


def _voided(sheet: Voided) -> Row:
    extent = sheet.extent
    where = {"place": sheet.place, **_ends((extent.from_m, extent.to_m)), "side": extent.side, "number": extent.number}
    return where | {"lowest_k_pct": plain(sheet.lowest_k_pct), "report": sheet.report, "reason": sheet.reason}


def _verdict(layers: Sequence[Row], gaps: Sequence[Row]) -> str:
    states = {each["state"] for each in layers}
    if "failed" in states:
        return "fail"
    if CONDITIONAL_FAIL in states:
        return CONDITIONAL_FAIL
    if states.intersection(UNFINISHED) or not any(each["points"] for each in layers):
        return "withheld"
    return CONDITIONAL_PASS if CONDITIONAL_PASS in states else "partial" if gaps else "pass"


def _findings(results: Row) -> Iterator[Finding]:
    if not results["points"]:
        yield Finding("no_points", Severity.ERROR, "", _("No approved point lies in this stretch."))
    cited = (sheet for layer in results["layers"] for sheet in layer["sheets"])
    if flagged := [each["report"] for each in cited if each["is_flagged"]]:
        message = _(
            "These reports are flagged: %(reports)s. A supervisor must first have each amended, "
            "or say why it still stands.",
            reports=flagged[:10],
        )
        yield Finding("flagged_reports", Severity.ERROR, "", message)
    if gaps := results["gaps"]:
        message = _(
            "The stretch has gaps with no approved result, listed in their table: %(count)s. "
            "Have them tested, or say why not, as where the fill tapers.",
            count=len(gaps),
        )
        # The cell is named for the list, so that a reason holds only for the gaps that it was given for.
        listed = [sorted((name, value) for name, value in each.items() if name != "part") for each in gaps]
        yield Finding("gaps", Severity.DEVIATION, "", message, f"gaps.{crc32(repr(listed).encode())}")
    if found := [(layer["id"], each["code"]) for layer in results["layers"] for each in layer["deviations"]]:
        message = _(
            "The layers have deviations that no report explains, listed in their table: %(count)s. "
            "Put them right, or say why the layers still stand.",
            count=len(found),
        )
        yield Finding("layer_deviations", Severity.DEVIATION, "", message, f"layers.{crc32(repr(found).encode())}")


def calculate(evidence: Evidence) -> Calculation[Row]:
    parts, layers, gaps, spots = _parts(evidence), list[Row](), list[Row](), list[Spot]()
    for index, part in enumerate(parts):
        missing = uncovered(
            [each.extent for each in part.layers], part.span, evidence.side, _first_number(part, evidence)
        )
        own = [_gap(*each, "no-layer") for each in missing]
        for layer in sorted(
            part.layers, key=lambda each: (each.extent.number, each.extent.from_m or 0, each.extent.side)
        ):
            piece = _within(layer.extent, part.span, evidence.side)
            row, counted = _layer(layer, piece)
            deviations = list(_deviations(layer, piece, len(counted), evidence))
            layers.append(row | {"part": index, "deviations": deviations})
            spots += counted
            if row["state"] in UNFINISHED or not counted:
                cause = row["state"] if row["state"] in UNFINISHED else "no-point"
                own.append(
                    _gap(piece.number, piece.number, piece.side, part.span and (piece.from_m, piece.to_m), cause)
                )
            else:
                runs = _untested(layer, piece, evidence.frequency)
                own += [_gap(piece.number, piece.number, piece.side, each, "far-from-points") for each in runs]
        own.sort(key=lambda each: (each["first_number"], Decimal(each["from_m"] or 0)))
        gaps += [each | {"part": index, "place": part.place} for each in own]
    required = {evidence.required_k_pct, *(spot.required_k_pct for spot in spots)}
    results = {
        "verdict": _verdict(layers, gaps),
        "points": len(spots),
        **_statistics(spots),
        "layer_count": len(layers),
        "accepted_layers": sum(each["state"] == "accepted" for each in layers),
        "gap_count": len(gaps),
        "required_k_pct": list(map(_text, sorted(filter(None, required)))),
        "short_share_pct": _text(evidence.short_share_pct),
        "short_by_pct": _text(evidence.short_by_pct),
        "first_day": min((spot.tested_on for layer in evidence.layers for spot in layer.spots), default=None),
        "last_day": max((spot.tested_on for layer in evidence.layers for spot in layer.spots), default=None),
        "is_whole_item": not evidence.asked,
        "side": evidence.side,
        "parts": [{"place": each.place, **_ends(each.span)} for each in parts],
        "not_covered": list(evidence.not_covered),
        "layers": layers,
        "gaps": gaps,
        "voided_failures": list(map(_voided, evidence.voided)),
        **({"guard_bands": list(evidence.guard_bands)} if evidence.guard_bands else {}),
    }
    return Calculation(results, list(_findings(results)))
