from collections.abc import Sequence
from tempfile import TemporaryFile

from django.http import FileResponse, Http404

from apps.tables import writing

_LIST_WIDTHS = [20] * 250


def table_response(name: str, suffix: str, rows: writing.Rows, widths: Sequence[int] = _LIST_WIDTHS) -> FileResponse:
    """Return the rows as a download. They are written out first, so that a failure never gives a table cut short."""
    if suffix not in writing.FORMATS:
        raise Http404
    file = TemporaryFile()  # noqa: SIM115
    writing.write(suffix, rows, file, widths)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.{suffix}", content_type=writing.FORMATS[suffix])
