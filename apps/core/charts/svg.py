"""Writing a canvas as SVG. It uses attributes and no styles, so that a page's content policy lets it through."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from zlib import crc32

from apps.core.charts.canvas import ACCENT, GRID, INK, LIMIT, MUTED, WARNING, Canvas, Marker, Point, Stroke
from apps.core.text import with_powers

TYPE_PT, LEGEND_PT = 8.5, 7.5

_FONTS = "Report, Signs, Arial, Liberation Sans, sans-serif"  # the first two exist only on paper
_RAISED = '<tspan dy="-3.2" font-size="6.5">{}</tspan><tspan dy="3.2">&#8202;</tspan>'
_EMS = dict.fromkeys(" .,:;/()-iíìỉĩịjlftrI", 0.32) | dict.fromkeys("mwMW%—", 0.9)
_LEADING, _EDGE, _TICK, _KEY, _GAP = 10.5, 3.0, 3.5, 20.0, 10.0
_DASHES = {"solid": "", "dashed": ' stroke-dasharray="3.7 1.6"', "dotted": ' stroke-dasharray="1 1.6"'}
_ARM = ((0.5, 1), (1, 0.5), (0.5, 0))
_OUTLINES: dict[str, Sequence[Point]] = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)),
    "triangle": ((0, -1), (1, 1), (-1, 1)),
    "wedge": ((0, 1), (1, -1), (-1, -1)),
    "bold-cross": [(c * x + s * y, c * y - s * x) for c, s in ((1, 0), (0, 1), (-1, 0), (0, -1)) for x, y in _ARM],
}
_STROKES: dict[str, Sequence[Sequence[Point]]] = {
    "cross": (((-1, -1), (1, 1)), ((-1, 1), (1, -1))),
    "plus": (((-1, 0), (1, 0)), ((0, -1), (0, 1))),
}


def _width(text: str, size: float = TYPE_PT) -> float:
    """Estimate a text's width, at a little over Arial's. Times is a tenth narrower, and so has room too."""
    return size * sum(_EMS.get(letter, 0.74 if letter.isupper() else 0.58) for letter in text)


def _text(x: float, y: float, text: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more}>{with_powers(escape(text), _RAISED)}</text>'


def _through(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _stroke(path: str, line: Stroke) -> str:
    return f'<path d="{path}" fill="none" stroke="{line.colour}" stroke-width="{line.width}"{_DASHES[line.dashes]}/>'


def _shape(marker: Marker, x: float, y: float) -> str:
    r = marker.size / 2
    if marker.shape == "circle":
        return f"M{x - r:.1f} {y:.1f}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0z"
    if outline := _OUTLINES.get(marker.shape):
        return _through((x + r * dx, y + r * dy) for dx, dy in outline) + "z"
    return "".join(_through((x + r * dx, y + r * dy) for dx, dy in stroke) for stroke in _STROKES[marker.shape])


def _markers(points: Iterable[Point], marker: Marker) -> str:
    path, fill = "".join(_shape(marker, *at) for at in points), "none" if marker.is_hollow else marker.colour
    return f'<path d="{path}" fill="{fill}" stroke="{marker.colour}" stroke-width="1.1"/>' if path else ""


def _legend_rows(labels: Iterable[str], width: float) -> list[dict[str, float]]:
    """Return the legend's rows, each with its labels and their widths."""
    rows: list[dict[str, float]] = []
    for label in labels:
        room = _KEY + _width(label, LEGEND_PT) + _GAP
        if not rows or sum(rows[-1].values()) + room > width:
            rows.append({})
        rows[-1][label] = room
    return rows


class _Picture:
    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        self.canvas, self.width, self.height = canvas, width, height
        self.legend_rows = _legend_rows(canvas.legend(), width)
        self.y_title = canvas.y.title.splitlines()
        below = _TICK + _LEADING * (1.2 + 1.2 * bool(canvas.x.title) + 1.1 * len(self.legend_rows))
        self.top, self.bottom = 2 * _EDGE, height - _EDGE - below
        self.y_ticks = canvas.y.labelled_ticks(int((self.bottom - self.top) / 17))
        widest = max((_width(label) for _value, label in self.y_ticks), default=0)
        self.left, self.right = 2 * _EDGE + _LEADING * len(self.y_title) + widest + 2 * _TICK, width - 2 * _EDGE
        self.x_ticks = self._x_ticks()
        self.x, self.y = canvas.x.placing(self.left, self.right), canvas.y.placing(self.bottom, self.top)

    def _x_ticks(self) -> list[tuple[float, str]]:
        """Return as many ticks as stand clear of each other."""
        ticks = self.canvas.x.labelled_ticks(99)
        widest = max((_width(label) for _value, label in ticks), default=0)
        return self.canvas.x.labelled_ticks(int((self.right - self.left) / (widest + 4)))

    def _placed(self, points: Iterable[Point]) -> list[Point]:
        return [(self.x(x), self.y(y)) for x, y in points if self.canvas.x.can_show(x) and self.canvas.y.can_show(y)]

    def _inside(self, points: Iterable[Point]) -> list[Point]:
        return [
            (x, y)
            for x, y in self._placed(points)
            if self.left - 1 <= x <= self.right + 1 and self.top - 1 <= y <= self.bottom + 1
        ]

    def _within_edges(self, x: float, text: str, left: float, right: float) -> float:
        return min(max(x, left + _width(text) / 2), right - _width(text) / 2)

    def axes(self) -> Iterator[str]:
        grid, ticks = "", ""
        for value, label in self.x_ticks:
            grid += _through([(x := self.x(value), self.top), (x, self.bottom)])
            ticks += _through([(x, self.bottom), (x, self.bottom + _TICK)])
            yield _text(self._within_edges(x, label, 0, self.width), self.bottom + _TICK + _LEADING, label)
        for value, label in self.y_ticks:
            grid += _through([(self.left, y := self.y(value)), (self.right, y)])
            ticks += _through([(self.left - _TICK, y), (self.left, y)])
            yield _text(self.left - 2 * _TICK, y + 3, label, "end")
        yield _stroke(grid, Stroke(GRID, 0.6)) + _stroke(self.frame + ticks, Stroke(MUTED, 0.7))
        title = self.canvas.x.title
        middle = self._within_edges((self.left + self.right) / 2, title, 0, self.width)
        yield _text(middle, self.bottom + _TICK + 2.2 * _LEADING, title)
        for turn, line in enumerate(self.y_title):
            along = self._within_edges((self.top + self.bottom) / 2, line, 0, self.height)
            yield f'<g transform="rotate(-90)">{_text(-along, _EDGE + TYPE_PT + turn * _LEADING, line)}</g>'

    @property
    def frame(self) -> str:
        return f"M{self.left:.1f} {self.top:.1f}H{self.right:.1f}V{self.bottom:.1f}H{self.left:.1f}z"

    def lines(self) -> Iterator[str]:
        for at, is_upright, _label in self.canvas.rules:
            if is_upright:
                yield _stroke(_through([(self.x(at), self.top), (self.x(at), self.bottom)]), LIMIT)
            else:
                yield _stroke(_through([(self.left, self.y(at)), (self.right, self.y(at))]), LIMIT)
        for points, styles, _label in self.canvas.series:
            for style in styles:
                if isinstance(style, Stroke) and len(placed := self._placed(points)) > 1:
                    yield _stroke(_through(placed), style)

    def marks(self) -> Iterator[str]:
        for points, styles, _label in self.canvas.series:
            yield from (_markers(self._inside(points), style) for style in styles if isinstance(style, Marker))
        for at, text in self.canvas.notes:
            for x, y in self._inside([at]):
                x = self._within_edges(x, text, self.left + _EDGE, self.right - _EDGE)
                yield _text(x, y - 9, text, more=f' fill="{WARNING}"')
        for text, is_right in self.canvas.captions:
            x, anchor = (self.right - 8, "end") if is_right else (self.left + 8, "start")
            yield _text(x, self.top + 14, text, anchor, f' fill="{ACCENT}"')

    def legend(self, styles: Mapping[str, Sequence[Stroke | Marker]]) -> Iterator[str]:
        for turn, row in enumerate(self.legend_rows):
            x = (self.width - sum(row.values()) + _GAP) / 2
            y = self.height - _EDGE - 1.1 * _LEADING * (len(self.legend_rows) - turn - 0.6)
            for label, room in row.items():
                for style in styles[label]:
                    key = _through([(x, y), (x + _KEY - 4, y)])
                    yield _stroke(key, style) if isinstance(style, Stroke) else _markers([(x + _KEY / 2, y)], style)
                yield _text(x + _KEY, y + 2.7, label, "start", f' font-size="{LEGEND_PT}"')
                x += room

    def tips(self) -> Iterator[str]:
        for at, lines, leads_to, href in self.canvas.tips:
            for x, y in self._inside([at]):
                tip, circle = "&#10;".join(map(escape, lines)), f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="none"'
                if href:
                    yield f'<a href="{escape(href)}"><title>{tip}</title>{circle} pointer-events="all"/></a>'
                else:
                    link = f' data-goes-to="{escape(leads_to)}"' if leads_to else ""
                    yield f'{circle} data-tip="{tip}"{link}/>'


def svg_of(canvas: Canvas, size_in: tuple[float, float]) -> str:
    width, height = (round(72 * inches, 1) for inches in size_in)
    picture = _Picture(canvas, width, height)
    lines = "".join(picture.lines())
    clip = f"clip-{crc32((picture.frame + lines).encode()):x}"  # a page's charts share one set of ids
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt"',
            f' viewBox="0 0 {width} {height}" font-family="{_FONTS}" font-size="{TYPE_PT}" fill="{INK}">',
            f'<defs><clipPath id="{clip}"><path d="{picture.frame}"/></clipPath></defs>',
            *picture.axes(),
            f'<g clip-path="url(#{clip})" stroke-linejoin="round">{lines}</g>',
            *picture.marks(),
            *picture.legend(canvas.legend()),
            *picture.tips(),
            "</svg>",
        ]
    )
