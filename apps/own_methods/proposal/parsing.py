"""A formula taken apart into its pattern and what it reads."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from formualizer import ParserError

from apps.own_methods.workbook.addresses import Address
from apps.own_methods.workbook.book import Book
from apps.own_methods.workbook.formulas import references, without_names
from apps.own_methods.workbook.syntax import Node, TooDeepError, parse

# By function, the arguments in which it looks something up. The others' first argument is what they look for.
_TABLES = {"VLOOKUP": {1}, "HLOOKUP": {1}, "LOOKUP": {1, 2}, "XLOOKUP": {1, 2}, "MATCH": {1}, "INDEX": {0}}
_ECHO = re.compile(r'(?:(?:IF|ISBLANK|UPPER|LOWER|PROPER|TRIM)\(|§(?:=|<>)(?:""|0)|[§(),]|""|"-+")+')


class Read(NamedTuple):
    """A cell or a range in a formula, with the function that it is given to and its place among the arguments."""

    cells: tuple[Address, ...]
    is_range: bool
    function: str
    argument: int
    is_pinned: bool  # with a dollar sign

    @property
    def is_searched(self) -> bool:
        return self.is_range and self.argument in _TABLES.get(self.function, ())

    @property
    def is_key(self) -> bool:
        return self.function in _TABLES and self.function != "INDEX" and self.argument == 0


@dataclass(frozen=True)
class Formula:
    """A formula taken apart.

    Attributes:
        pattern: Its text, with § for each reference.
        is_understood: All that it refers to is in this workbook.
    """

    at: Address
    pattern: str
    reads: tuple[Read, ...]
    is_understood: bool = True

    @cached_property
    def cells(self) -> frozenset[Address]:
        return frozenset(cell for read in self.reads for cell in read.cells)

    @property
    def is_echo(self) -> bool:
        """Whether it only shows another cell again."""
        return len(self.cells) == 1 and bool(_ECHO.fullmatch(self.pattern))


def taken_apart(book: Book, at: Address) -> Formula:
    """Return the formula in a cell, with defined names written out."""
    reads, unknown = list[Read](), list[Node]()

    def blanked(node: Node, function: str, argument: int) -> Node:
        if node.kind == "reference":
            found = [
                Read(each.cells, each.is_range, function, argument, "$" in node.text)
                for each in references(at, f"={node}")
            ]
            reads.extend(each for each in found if each.cells)
            unknown.extend([] if found else [node])
            return node._replace(text="§")
        if node.kind == "function":
            return node._replace(parts=tuple(blanked(each, node.text, place) for place, each in enumerate(node.parts)))
        return node._replace(parts=tuple(blanked(each, function, argument) for each in node.parts))

    try:
        pattern = blanked(parse(without_names(book, book.cells[at].formula, at.worksheet)), "", 0)
    except (ParserError, TooDeepError):
        return Formula(at, book.cells[at].formula, (), is_understood=False)
    return Formula(at, str(pattern), tuple(reads), not unknown)
