"""Reading a data sheet from a table, with its specimens in rows or, as on the paper forms, in columns."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from apps.core import units
from apps.core.links import Source
from apps.core.messages import UnreadableError
from apps.core.messages import phrase as _
from apps.core.registry import Kind
from apps.core.tables.gathering import Gatherer, Remarks
from apps.core.tables.grid import Grid, Remark
from apps.core.tables.names import key_of
from apps.core.tables.rows import Row
from apps.core.tables.targets import Target, Targets, targets_of

_LABEL_COLUMNS = 6
_SUMMARIES = {key_of(word) for word in ("Trung bình", "TB", "Tổng", "Tổng cộng", "Cộng", "Mean", "Average", "Total")}
_SIDE_HEADINGS = {key_of(word) for word in ("Đơn vị", "Đơn vị tính", "ĐVT", "Ký hiệu", "Unit", "Units", "Symbol", "-")}


def has_digits_first(text: str) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", text))


def is_summary(row: Row) -> bool:
    return key_of(next(filter(None, row.cells))) in _SUMMARIES


def is_unit_row(row: Row) -> bool:
    cells = [cell.strip("()[] ") for cell in row.cells if key_of(cell) not in _SIDE_HEADINGS]
    return not any(map(has_digits_first, cells)) and 2 * sum(bool(units.quantity_of(cell)) for cell in cells) > len(
        cells
    )


def read_sheet(kind: Kind, grid: Grid) -> Gatherer:
    targets, gatherer = targets_of(kind.schema), Gatherer(kind, grid.mark, Remarks(grid.notes))
    for counts in (targets.is_of_table, targets.is_known):
        across = max(len({cell for cell in row.cells if counts(cell)}) for row in grid.rows)
        down = max(
            len({row.at(column) for row in grid.rows if counts(row.at(column))}) for column in range(_LABEL_COLUMNS)
        )
        if max(across, down) > 1 or (down and counts == targets.is_known):
            (_InRows if across > down else _InColumns)(targets, gatherer).read(grid.rows)
            break
    else:
        raise UnreadableError(_("No heading names a field of this sheet. Compare the file with the template."))
    if not gatherer.cells and not gatherer.remarks.problems:
        raise UnreadableError(_("The file has headings, but no values."))
    return gatherer


class Reader:
    def __init__(self, targets: Targets, gatherer: Gatherer) -> None:
        self.targets, self.gatherer, self.remarks = targets, gatherer, gatherer.remarks

    def resolve(
        self, row: Row, column: int, *, in_table: bool, heading: str = "", asides: Iterable[str] = ()
    ) -> Target | None:
        """None if the heading is unknown. One that is faulty is told of, and passed over."""
        heading = heading or row.at(column)
        with self.remarks.at(row.line, column):
            found = self.targets.resolve(heading, in_table=in_table, asides=tuple(filter(None, asides)))
            if found and found.path and found.field:
                self.remarks.understood[heading] = found.field.label
            return found
        return Target("", unit="?")

    def columns(self, header: Row, unit_row: Row | None, skipped: Iterable[int] = ()) -> dict[int, Target]:
        """What each column of a header holds. The same name again is the next value of a repeated reading."""
        found = {}
        for column in sorted({column for column, cell in enumerate(header.cells) if cell} - set(skipped)):
            unit = unit_row.at(column).strip("()[] ") if unit_row else ""
            if target := self.resolve(header, column, in_table=True, asides=[unit]):
                found[column] = target
            else:
                self.remarks.pass_over(header.cells[column], header.line, column)
        seen, counts = Counter[str](), Counter(target.path for target in found.values())
        for column, target in found.items():
            if target.stars > 1 and (target.path.endswith("*") or counts[target.path] > 1):
                found[column] = target.with_last_index(seen[target.path])
            seen[target.path] += 1
        return found

    def read_pairs(self, row: Row) -> None:
        """A line such as "Method | II-D | Date tested: 25/03/2026", or else a title."""
        cells = [(column, cell) for column, cell in enumerate(row.cells) if cell]
        unknown = []
        while cells:
            column, heading = cells.pop(0)
            name, *rest = re.split(r"\s*[:=]\s*", heading.lstrip("# "), maxsplit=1)
            if not self.targets.is_known(name):
                unknown.append(heading)
                continue
            given = [(column, rest[0])] if any(rest) else []
            while cells and (not given or not self.targets.is_known(re.split("[:=]", cells[0][1])[0])):
                given.append(cells.pop(0))
            self._take(row, column, name, given)
        if len(unknown) > 1 or re.search(r"[:=]\s*\S", "".join(unknown)):
            self.remarks.pass_over(" | ".join(unknown), row.line)

    def _take(self, row: Row, column: int, name: str, given: Sequence[tuple[int, str]]) -> None:
        target = self.resolve(row, column, in_table=False, heading=name)
        if target and target.is_number and (field := target.field):
            own = (field.symbol.replace("_", ""), field.unit)
            asides = [text for _at, text in given if text in own or units.recognise(text, field.unit)]
            target = self.resolve(row, column, in_table=False, heading=name, asides=asides)
            given = [(at, text) for at, text in given if text not in asides]
        if target is None or (isinstance(target.field, Source) and not all(text.isdecimal() for _at, text in given)):
            self.remarks.pass_over(name, row.line, column)
            return
        for index, (at, text) in enumerate(given):
            self.gatherer.put(target, (index, 0), text, row.line, at)


class _InRows(Reader):
    def read(self, rows: list[Row]) -> None:
        counts = [len({cell for cell in row.cells if self.targets.is_known(cell)}) for row in rows]
        of_tables = [sum(map(self.targets.is_of_table, row.cells)) for row in rows]
        scores = of_tables if max(of_tables) > 1 else [count * (count == max(counts)) for count in counts]
        starts = [
            index
            for index, score in enumerate(scores)
            if score > 1 and not any(map(has_digits_first, rows[index].cells))
        ]
        starts = starts or [counts.index(max(counts))]
        for row in rows[: starts[0]]:
            self.read_pairs(row)
        blocks: dict[tuple[str, ...], tuple[dict[int, Target], list[Row]]] = {}  # a heading may come again on each page
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
            header, *body = rows[start:end]
            unit_row = body.pop(0) if body and is_unit_row(body[0]) else None
            if tuple(header.cells) not in blocks:
                blocks[tuple(header.cells)] = self.columns(header, unit_row), []
            columns, kept = blocks[tuple(header.cells)]
            kept += [row for row in body if self._is_specimen(row, header, columns)]
        for columns, kept in blocks.values():
            self.gatherer.take_rows(columns, kept)

    def _is_specimen(self, row: Row, header: Row, columns: dict[int, Target]) -> bool:
        first = next(filter(None, row.cells))
        numbers = [row.at(column) for column, target in columns.items() if target.is_number]
        is_pair = self.targets.is_known(re.split("[:=]", first)[0]) and not self.targets.is_of_table(first)
        is_text = numbers and not any(map(has_digits_first, numbers)) and 2 * sum(map(bool, row.cells)) <= len(columns)
        if is_summary(row):
            self.remarks.pass_over(first, row.line)
        elif (is_pair and sum(map(bool, row.cells)) < len(columns)) or is_text:
            self.read_pairs(row)
        else:
            if any(row.cells[len(header.cells) :]):
                message = _("This row has more cells than the heading. Has a decimal comma split a number?")
                self.remarks.problems.append(Remark(message, row.line))
            return True
        return False


class _InColumns(Reader):
    def read(self, rows: list[Row]) -> None:
        named = {row.line: column for row in rows if (column := self._label_of(row)) is not None}
        of_table = [row for row in rows if row.line in named and self.targets.is_of_table(row.at(named[row.line]))]
        first, skipped = self._specimen_columns(rows, of_table, named)
        is_wide = any(sum(map(bool, row.cells[first:])) > 1 for row in of_table)
        turns = Counter[str]()
        for row in rows:
            column = named.get(row.line)
            if self._heads_specimens(row):
                continue
            if column is None or not self.targets.is_of_table(row.at(column)):
                self.read_pairs(Row(row.line, [""] * (column or 0) + row.cells[column:]))
                continue
            asides = [cell for cell in row.cells[column + 1 : first] if key_of(cell) not in _SIDE_HEADINGS]
            in_table = not is_wide or sum(map(bool, row.cells[first:])) != 1
            if not (target := self.resolve(row, column, in_table=in_table, asides=asides)):
                self.remarks.pass_over(row.at(column), row.line, column)
                continue
            columns = [at for at in range(first, len(row.cells)) if at not in skipped]
            for index, at in enumerate(columns):
                self.gatherer.put(target, (index, turns[target.path]), row.at(at), row.line, at)
            turns[target.path] += 1

    def _heads_specimens(self, row: Row) -> bool:
        """As in "Point | Unit | 1 | 2 | 3"."""
        counters = [column for column, cell in enumerate(row.cells[:2]) if self.targets.is_counter(cell)]
        rest = row.cells[counters[-1] + 1 :] if counters else None
        return rest is not None and all(
            cell.isdecimal() or key_of(cell) in _SIDE_HEADINGS | _SUMMARIES for cell in rest
        )

    def _label_of(self, row: Row) -> int | None:
        """A path, where the row has one beside its label, is the surer."""
        cells = row.cells[:_LABEL_COLUMNS]
        known = [column for column, cell in enumerate(cells) if self.targets.is_known(re.split("[:=]", cell)[0])]
        exact = [
            column
            for column in known[:2]
            if self.targets.is_path(cells[column]) or cells[column] in self.targets.schema.inputs
        ]
        return next(iter(exact[::-1] or known), None)

    def _specimen_columns(self, rows: list[Row], of_table: list[Row], named: dict[int, int]) -> tuple[int, set[int]]:
        """The first of them, after any for symbols and units, and those among them that hold means."""
        first = max((named[row.line] for row in of_table), default=0) + 1
        width = max((len(row.cells) for row in of_table), default=0)
        telling = [*of_table, *filter(self._heads_specimens, rows)]
        while first < width and not any(has_digits_first(row.at(first)) for row in telling):
            first += 1
        return first, {column for row in rows for column, cell in enumerate(row.cells) if key_of(cell) in _SUMMARIES}
