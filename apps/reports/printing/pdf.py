"""From HTML to PDF, and from PDF to pictures of its pages."""

import atexit
import re
from functools import cache, lru_cache
from hashlib import sha256
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from threading import Lock
from typing import Any

from django.contrib.staticfiles import finders

from apps.core.text import with_powers

VARIANT = "pdf/a-2b"

_STYLES = ("report", "standards", "materials", "papers", "results")
# A direction control that a name leaves open would reverse the rest of its line.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
_SEPARATORS = str.maketrans("\u2028\u2029", "  ")  # of lines and paragraphs, on which the renderer fails
_IS_SANS = re.compile(r'<html[^>]* class="[^"]*\bsans\b')
_RAISED = '<sup><span class="caret">^</span>{}</sup>'
_SURELY_PRINTED = re.compile(
    "[\t\n\r -~\xa0-\u017f\u01a0-\u01b0\u0391-\u03a1\u03a3-\u03c9\u1ea0-\u1ef9"
    "\u2000-\u2071\u2074-\u208e\u2090-\u209c\u2190-\u22ff]"
)

_lock = Lock()  # neither WeasyPrint nor PDFium is safe in two threads at once


@cache
def _style() -> str:
    return "".join(Path(str(finders.find(f"reports/{name}.css"))).read_text(encoding="utf-8") for name in _STYLES)


@cache
def _releases() -> tuple[str, ...]:
    return tuple(map(version, ("labdat", "weasyprint")))


def digest_of(html: str) -> str:
    """Return a name for the PDF that `render` would make of `html`, without making it."""
    return sha256("\0".join([*_releases(), _style(), html]).encode()).hexdigest()


@cache
def _renderer(family: str) -> tuple[Any, Any, Any]:
    # Imported here, so that commands which make no PDF run without Pango.
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    # Liberation has the metrics of Times New Roman and Arial. DejaVu is for the signs that people type and it lacks.
    faces = {f"font:{style}": f"Liberation{family}-{style}" for style in ("Regular", "Bold", "Italic")}
    faces["font:Signs"] = "DejaVuSans"

    class OwnAssets(URLFetcher):
        """A fetcher of the fonts and inline pictures alone. No file and no host can be reached through a report."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in faces:
                return URLFetcherResponse(url, Path(str(finders.find(f"reports/fonts/{faces[url]}.ttf"))).read_bytes())
            return super().fetch(url, headers)

    fetcher, fonts = OwnAssets(allowed_protocols={"data"}), FontConfiguration()
    return fetcher, fonts, CSS(string=_style(), font_config=fonts, url_fetcher=fetcher)


atexit.register(_renderer.cache_clear)  # its temporary font folder must go while Python can still remove it


def lay_out(html: str) -> Any:
    """Return WeasyPrint's pages for `html`. Type never shrinks: what does not fit takes another page.

    A character that no font has is printed as its code, such as [U+20000], which can be looked up where a box cannot.
    """
    from weasyprint import HTML

    html = _DIRECTION_CONTROLS.sub("", html).translate(_SEPARATORS)
    for character in unprintable(html):
        html = html.replace(character, f"[{code_of(character)}]")
    head, tag, body = html.partition("<body")
    with _lock:
        fetcher, fonts, style = _renderer("Sans" if _IS_SANS.search(head) else "Serif")
        source = HTML(string=head + tag + with_powers(body, _RAISED), url_fetcher=fetcher)
        return source.render(stylesheets=[style], font_config=fonts)


def write(document: Any) -> bytes:
    """Return the pages from `lay_out` as a PDF/A."""
    with _lock:
        return bytes(document.write_pdf(pdf_variant=VARIANT))


def render(html: str) -> bytes:
    """Return `html` as an A4 PDF/A."""
    return write(lay_out(html))


def code_of(character: str) -> str:
    """Return Unicode's name for a character's number, such as U+1EA0."""
    return f"U+{ord(character):04X}"


def unprintable(text: str) -> str:
    """Return the characters of `text` that no installed font has."""
    unusual = "".join(sorted(set(_SURELY_PRINTED.sub("", text))))
    return _without_glyph(unusual) if unusual else ""


@lru_cache(maxsize=256)
def _without_glyph(characters: str) -> str:
    from weasyprint import HTML

    with _lock:
        fetcher, fonts, style = _renderer("Serif")
        document = HTML(string=" ".join(characters), url_fetcher=fetcher).render(stylesheets=[style], font_config=fonts)
        document.write_pdf()  # only now does it look for the glyphs
        return "".join(sorted(chr(point) for font in document.fonts.values() for point in font.missing))


def page_pictures(content: bytes, dpi: int = 130) -> list[bytes]:
    """Return each page as a PNG, since phones cannot show a PDF inside a page."""
    from pypdfium2 import PdfDocument

    pictures = []
    with _lock, PdfDocument(content) as document:
        for page in document:
            output = BytesIO()
            page.render(scale=dpi / 72).to_pil().save(output, "PNG")
            pictures.append(output.getvalue())
    return pictures
