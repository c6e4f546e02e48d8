"""Finding text that a paper prints over other text, outside its cell or its page, broken, or too small."""

import re
from collections import defaultdict
from itertools import combinations, pairwise, product
from typing import NamedTuple

import pypdfium2
from pypdfium2 import raw
from weasyprint.formatting_structure.boxes import BlockContainerBox, LineBox, MarginBox, TableCellBox, TextBox

from apps.reports.printing import pdf

PX_PER_MM, PT_PER_MM, LEAST_PX = 96 / 25.4, 72 / 25.4, 6.5 * 96 / 72
UNSEEN = ("watermark", "caret")


class Glyph(NamedTuple):
    index: int
    left: float
    bottom: float
    right: float
    top: float


def faults_in(html):
    """Return a sentence for each fault of the paper that `html` makes. A sound paper has none."""
    document = pdf.lay_out(html)
    return faults_of(document, pdf.write(document))


def faults_of(document, content):
    found = []
    with pypdfium2.PdfDocument(content) as printed:
        for number, (page, inked) in enumerate(zip(document.pages, printed, strict=True), start=1):
            faults = (*_of_page(page._page_box), *_of_cells(page._page_box), *_of_ink(inked))
            found += [f"page {number}: {fault}" for fault in faults]
    return list(dict.fromkeys(found))


def boxes_in(box, sort=object):
    """Yield the boxes of this sort, with those that are positioned, which stand behind a placeholder."""
    box = getattr(box, "_box", box)
    if isinstance(box, sort):
        yield box
    for child in getattr(box, "children", ()):
        yield from boxes_in(child, sort)


def has_class(box, *names):
    return box.element is not None and not set(names).isdisjoint(box.element.get("class", "").split())


def texts_in(box):
    return [each for each in boxes_in(box, TextBox) if each.text.strip() and not has_class(each, *UNSEEN)]


def _leaves(text, left, width):
    return text.position_x < left - 0.5 or text.position_x + text.width > left + width + 0.5


def _of_page(page):
    for text in texts_in(page):
        if text.style["font_size"] < LEAST_PX - 0.01:
            yield f"{text.text!r} is too small"
        if _leaves(text, page.content_box_x() - 1, page.width + 2):
            yield f"{text.text!r} leaves the page"
    for part in (each for each in page.children if not isinstance(each, MarginBox)):
        for text in texts_in(part):
            if text.position_y > page.content_box_y() + page.height and not has_class(text, "end"):
                yield f"{text.text!r} leaves the page"


def _of_cells(page):
    for cell in boxes_in(page, TableCellBox):
        for text in texts_in(cell):
            is_below = text.position_y + text.baseline > cell.border_box_y() + cell.border_height()
            if is_below or _leaves(text, cell.border_box_x(), cell.border_width()):
                yield f"{text.text!r} leaves its cell"
    for block in boxes_in(page, BlockContainerBox):
        lines = [texts for line in block.children if isinstance(line, LineBox) and (texts := texts_in(line))]
        for above, below in pairwise(lines):
            yield from _broken(above[-1], below[0])


def _broken(above, below):
    """Yield a number or a word that was cut in two. One of 20 letters may be, since no cell is made for it."""
    end, start = re.search(r"[\w,×]*\Z", above.text)[0], re.match(r"[\w,×]*", below.text)[0]
    if end and start and above.element is below.element and len(word := end + start) < 20:
        source = " ".join(above.element.itertext())
        if above.text + below.text in source:
            yield f"{word!r} is broken"


def _of_ink(page):
    """Yield the glyphs that meet in the PDF itself, where accents, subscripts and a chart's words are all alike."""
    text, squares, (width, height) = page.get_textpage(), defaultdict(list), page.get_size()
    letters = "".join(chr(raw.FPDFText_GetUnicode(text, index)) for index in range(text.count_chars()))

    def around(glyph):
        return " ".join(letters[max(glyph.index - 12, 0) : glyph.index + 12].split())

    met = {}
    for index, letter in enumerate(letters):
        if letter.isspace() or letter == "^" or raw.FPDFText_GetFontSize(text, index) > 50:  # the watermark
            continue
        glyph = Glyph(index, *text.get_charbox(index))
        if min(glyph.left, glyph.bottom, width - glyph.right, height - glyph.top) < 3 * PT_PER_MM:
            met.setdefault(index // 24, f"{around(glyph)!r} leaves the page")
        spans = (range(int(low // 8), int(high // 8) + 1) for low, high in (glyph[1::2], glyph[2::2]))
        for square in product(*spans):
            squares[square].append(glyph)
    for one, other in (pair for glyphs in squares.values() for pair in combinations(glyphs, 2)):
        is_kerned = other.index - one.index <= 3 and "\n" not in letters[one.index : other.index]
        across, up = (min(one[high], other[high]) - max(one[low], other[low]) for low, high in ((1, 3), (2, 4)))
        if across > 0 and up > 0 and not (is_kerned and min(across, up) < 3):
            met.setdefault((one.index // 24, other.index // 24), f"{around(one)!r} overlaps {around(other)!r}")
    yield from met.values()
