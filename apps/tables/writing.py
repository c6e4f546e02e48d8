"""Writing rows as xlsx or CSV, a row at a time. Numbers and dates are real ones, and text stays text."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache, partial
from io import BytesIO, StringIO
from typing import IO, Any

from django.utils import timezone, translation

from apps.core.numbers import plain
from apps.core.text import UNSTORABLE
from apps.tables.rows import guarded

Rows = Iterable[Sequence[Any]]

FORMATS = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}

_EXCEL_DIGITS = 15
_CELLS_KEPT = 4096


class Heading(str):
    """Text that a workbook sets in bold."""

    __slots__ = ()


class ColumnHeading(Heading):
    """A heading that wraps within its column."""

    __slots__ = ()


def _local(moment: datetime) -> datetime:
    return timezone.localtime(moment).replace(tzinfo=None, microsecond=0)


def _csv_text(value: Any, mark: str) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return plain(value).replace(".", mark)
        case datetime():
            return str(_local(value))
        case date() | int():
            return str(value)
    return guarded(str(value))


def csv_chunks(rows: Rows) -> Iterator[bytes]:
    """Yield CSV as Excel expects it in the active language: in Vietnamese, with semicolons and decimal commas."""
    text, (delimiter, mark) = StringIO(), (";", ",") if translation.get_language() == "vi" else (",", ".")
    writer = csv.writer(text, delimiter=delimiter)
    text.write("\ufeff")
    for row in rows:
        writer.writerow([_csv_text(value, mark) for value in row])
        if text.tell() > 2**16:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _cell(sheet: Any, sort: type, text: str, value: date | Decimal | None) -> Any:
    """Return a cell with a style, which can be written again and again, or else plain text."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    cell: Any = WriteOnlyCell(sheet)
    if isinstance(value, date):
        is_moment = isinstance(value, datetime)
        cell.value = _local(value) if isinstance(value, datetime) else value
        cell.number_format = "dd/mm/yyyy hh:mm" if is_moment else "dd/mm/yyyy"
    elif value is not None and len(value.as_tuple().digits) <= _EXCEL_DIGITS:
        cell.value, cell.number_format = value, f"0.{'0' * -int(value.as_tuple().exponent)}".rstrip(".")
    else:
        cell.value = text = UNSTORABLE.sub("\ufffd", text)
        if guarded(text) != text or cell.data_type != "s":
            cell.data_type, cell.quotePrefix = "s", True  # so that it stays text when someone edits it
        if issubclass(sort, Heading):
            cell.font = Font(bold=True)
        if sort is ColumnHeading:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell if cell.has_style else text or None


def write_xlsx(rows: Rows, file: IO[bytes], widths: Sequence[int]) -> None:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet: Any = book.create_sheet("LabDat")
    sheet.freeze_panes = "A2"
    for number, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    # Making a cell costs more than writing it, and most values recur.
    made: Any = lru_cache(maxsize=_CELLS_KEPT)(partial(_cell, sheet))

    def cell_of(value: Any) -> Any:
        if value is None or isinstance(value, int):
            return value
        return made(type(value), str(value), value if isinstance(value, date | Decimal) else None)

    for row in rows:
        sheet.append([cell_of(value) for value in row])
    book.save(file)


def as_xlsx(rows: Rows, widths: Sequence[int]) -> bytes:
    write_xlsx(rows, file := BytesIO(), widths)
    return file.getvalue()


def write(file_format: str, rows: Rows, file: IO[bytes], widths: Sequence[int]) -> None:
    if file_format == "xlsx":
        write_xlsx(rows, file, widths)
    else:
        file.writelines(csv_chunks(rows))
