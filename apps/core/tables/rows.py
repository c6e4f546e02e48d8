"""What every table file comes down to."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Exact(str):
    """A workbook's number or date. Unlike typed text, its point is certainly the decimal mark."""

    __slots__ = ()


class Row(NamedTuple):
    line: int  # as an editor or a spreadsheet numbers it
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table(Protocol):
    def rows(self) -> Iterator[Row]:
        """Those that are not blank, with each cell trimmed."""
        ...


def guarded(text: str) -> str:
    """For a CSV file: with an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The reverse.

    >>> guarded("=1+1"), unguarded(guarded("'=1+1")), unguarded("'tis")
    ("'=1+1", "'=1+1", "'tis")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def column_letter(column: int) -> str:
    """As a spreadsheet names it.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, letter = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)
