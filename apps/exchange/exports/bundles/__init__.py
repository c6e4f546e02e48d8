"""The large downloads. Each writer streams, so that its memory does not grow with the project."""

from collections.abc import Callable
from typing import BinaryIO

from django.conf import settings
from django.utils.module_loading import import_string

from apps.exchange.exports.bundles import ags, dossier, printing, statement, trail
from apps.exchange.exports.models import Bundle, Content

Writer = Callable[[Bundle, BinaryIO, Callable[[float], None]], None]

WRITERS: dict[str, Writer] = {
    Content.DOSSIER: dossier.write_pdf,
    Content.ORIGINALS: dossier.write_zip,
    Content.AGS: ags.write,
    Content.SAMPLE_REGISTER: printing.write_sample_register,
    Content.REPORT_REGISTER: printing.write_report_register,
    Content.PRINT: dossier.write_pdf,
    Content.TRAIL: trail.write,
    Content.STATEMENT: statement.write_pdf,
    Content.STATEMENT_XLSX: statement.write_xlsx,
}


def writer_of(content: str) -> Writer:
    """Return a bundle's writer. One that lies in a higher app is named in the setting `BUNDLE_WRITERS`."""
    return WRITERS.get(content) or import_string(settings.BUNDLE_WRITERS[content])
