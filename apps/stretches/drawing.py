"""A summary's long section: each layer with its lowest K, and the gaps. It is drawn from the figures alone."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import ceil, floor

from django.utils.safestring import SafeString

from apps.core.chainage import format_chainage
from apps.core.charts.axes import round_values
from apps.core.i18n import localize_number
from apps.stretches.calculation.summary import Row

MOST_IN_A_PICTURE_M = 2000

_WIDTH, _STACK_WIDTH, _MARGIN, _TOP, _BELOW, _LINE = 700, 160, 32, 2, 20, 12
_HALVES = {"whole": (0, 1), "left": (0, 0.5), "right": (0.5, 0.5)}  # its top and height, in rows
_LOOKS = {"accepted": ("#d5ecdc", "#000", ""), "failed": ("#b0231b", "#fff", "× ")}  # its fill, ink and mark
_LOOKS |= {"conditional-pass": ("#fbe7a6", "#000", "≈ "), "conditional-fail": ("#f6b98a", "#000", "! ")}
_UNFINISHED, _GAP = ("#dde2e7", "#000", "? "), "#fdf0cf"


def _window(row: Row, low: float, high: float) -> tuple[float, float]:
    """Return the ends of a layer or a gap within a picture. At a place with no length it fills the picture."""
    if row["from_m"] == row["to_m"]:
        return low, high
    return max(float(row["from_m"]), low), min(float(row["to_m"]), high)


def pictures(part: Row, layers: Sequence[Row], gaps: Sequence[Row]) -> Iterator[SafeString]:
    """Yield the SVG of a part: one, or for a long one each two kilometres that have a layer."""
    if part["from_m"] is None:
        yield from [_svg(layers, gaps, 0, 1, _STACK_WIDTH)] if layers else []
        return
    start, end = float(part["from_m"]), float(part["to_m"])
    turns = range(floor(start / MOST_IN_A_PICTURE_M) + 1, ceil(end / MOST_IN_A_PICTURE_M))
    cuts = [turn * MOST_IN_A_PICTURE_M for turn in turns] if end - start > MOST_IN_A_PICTURE_M else []
    for low, high in zip([start, *cuts], [*cuts, end], strict=True):
        own, own_gaps = (
            [each for each in rows if float(each["from_m"]) < high and float(each["to_m"]) > low]
            for rows in (layers, gaps)
        )
        if own:
            yield _svg(own, own_gaps, low, high, _WIDTH)


def _svg(layers: Sequence[Row], gaps: Sequence[Row], low: float, high: float, width: int) -> SafeString:
    listed = [
        *(each["number"] for each in layers),
        *(each[end] for each in gaps for end in ("first_number", "last_number")),
    ]
    numbers, has_length = range(min(listed), max(listed) + 1), width == _WIDTH
    row_px = min(_LINE * (2 if any(each["side"] != "whole" for each in layers) else 1.25), 800 / len(numbers))
    bottom, right = _TOP + row_px * len(numbers), width - (_MARGIN if has_length else 1)

    def x_of(metres: float) -> float:
        return _MARGIN + (right - _MARGIN) * (metres - low) / (high - low)

    def text(x: float, y: float, words: object, ink: str = "#000") -> str:
        return f'<text x="{x:.1f}" y="{y + 3.4:.1f}" fill="{ink}">{words}</text>'

    def box(row: Row, number: int, fill: str, ink: str = "", words: str = "") -> str:
        (x, end), (above, share) = map(x_of, _window(row, low, high)), _HALVES[row["side"]]
        y, height = bottom - row_px * (number - numbers[0] + 1 - above), row_px * share
        edge = 'stroke="#444"' if ink else 'stroke="#8a5a00" stroke-dasharray="3 2"'
        words = next((each for each in (words, words[:2].strip("0123456789")) if 6 * len(each) < end - x), "")
        label = text((x + end) / 2, y + height / 2, words, ink) if words and height > 9 else ""
        return (
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{end - x:.1f}" height="{height:.1f}" fill="{fill}" {edge}/>{label}'
        )

    def shapes() -> Iterator[str]:
        for metres, _digits in round_values(low, high, 8, least_step=1) if has_length else ():
            yield f'<path d="M{x_of(metres):.1f} {bottom:.1f}v4" stroke="#444"/>'
            yield text(x_of(metres), bottom + 11, format_chainage(Decimal(round(metres))))
        for number in numbers[:: ceil(10 / row_px)]:
            yield text(_MARGIN - 12, bottom - row_px * (number - numbers[0] + 0.5), number)
        for gap in (each for each in gaps if each["cause"] == "no-layer"):
            yield from (box(gap, number, _GAP) for number in range(gap["first_number"], gap["last_number"] + 1))
        for layer in layers:
            is_bare = layer["state"] == "accepted" and not layer["points"]
            fill, ink, mark = _UNFINISHED if is_bare else _LOOKS.get(layer["state"], _UNFINISHED)
            yield box(layer, layer["number"], fill, ink, mark + localize_number(layer["lowest_k_pct"] or ""))
        for gap in (each for each in gaps if each["cause"] == "far-from-points"):
            yield box(gap, gap["first_number"], _GAP)

    height = ceil(bottom + (_BELOW if has_length else _TOP))
    return SafeString(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="Report, sans-serif" font-size="9.5" text-anchor="middle" stroke-width="0.6">'
        f"{''.join(shapes())}</svg>"
    )
