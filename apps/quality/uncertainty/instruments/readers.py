"""Which instrument read each cell of a sheet, and so which errors the cell may hold."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import inf, sqrt

from apps.core import units
from apps.core.cells import indexes_in, neighbour, pattern_of
from apps.core.kinds import Kind
from apps.core.links import Apparatus, Source
from apps.equipment.categories import READ_NOTHING
from apps.equipment.models import key_of
from apps.quality.uncertainty.instruments.propagation import Influence, Lack, Part
from apps.quality.uncertainty.instruments.slopes import Values


@dataclass(frozen=True)
class Instrument:
    """An item of equipment as it was on the day of a test. What is not known of it is None.

    Attributes:
        unit: The unit of its range, its resolution and `standard`.
        standard: Its calibration's standard uncertainty, which is the certificate's over the coverage factor.
        relative: Likewise, as a share of the reading. Where a certificate gives both, they add.
    """

    code: str
    unit: str
    resolution: float | None = None
    standard: float | None = None
    relative: float | None = None
    low: float | None = None
    high: float | None = None
    category: str = ""
    label: str = ""

    def holds(self, value: float, unit: str) -> bool:
        """Whether a reading may be within its range. One below it counts, since a tare or a zero may lie there."""
        own = units.converted(Decimal(value), unit, self.unit)
        return own is None or self.high is None or abs(own) <= max(self.high, -(self.low or 0))

    def in_unit(self, amount: float | None, unit: str) -> float | None:
        """Return a difference between two of its readings in another unit, if there is such a thing."""
        one, zero = (units.converted(Decimal(each), self.unit, unit) for each in (1000, 0))
        return None if amount is None or one is None or zero is None else amount * float(one - zero) / 1000


@dataclass(frozen=True)
class Readers:
    """The rule for a sheet's cells: the instrument that sent the value, the apparatus that it is of, or its unit.

    Attributes:
        values: The numeric readings, by cell.
        sent_by: The code of the instrument that sent a cell's value.
        given: The standard uncertainty of inputs that come from elsewhere, by cell or by pattern.
    """

    kind: Kind
    cells: Mapping[str, str]
    values: Values
    instruments: Sequence[Instrument]
    sent_by: Mapping[str, str]
    given: Values

    def influences(self) -> Iterator[Influence]:
        read: dict[Instrument, list[str]] = defaultdict(list)
        others: dict[str, list[str]] = defaultdict(list)
        taken = self._taken()
        for cell in sorted(self.values, key=lambda cell: [index for _list, index in indexes_in(cell)]):
            if (pattern := pattern_of(cell)) in self.kind.instruments.divisions.values():
                continue  # a factor's error is its apparatus's calibration, which the divisions carry
            if pattern not in taken and self._given(cell) is None and (instrument := self._reader(cell)):
                read[instrument].append(cell)
            else:
                others[pattern].append(cell)
        yield from (self._of_instrument(instrument, cells) for instrument, cells in read.items())
        for pattern, cells in others.items():
            yield from self._of_input(pattern, cells, "source" if pattern in taken else "instrument")

    def _taken(self) -> set[str]:
        """Return the patterns of the cells that hold another test's result, even where that was typed."""
        inputs = self.kind.schema.inputs.items()
        links = ((pattern, field) for pattern, field in inputs if isinstance(field, Source | Apparatus))
        taken = {neighbour(pattern, name) for pattern, field in links for name in field.takes}
        return taken | self.kind.schema.sample_inputs.keys()

    def _given(self, cell: str) -> float | None:
        return self.given.get(cell, self.given.get(pattern_of(cell)))

    def _unit(self, cell: str) -> str:
        return self.kind.schema.inputs[pattern_of(cell)].unit

    def _apparatus(self, cell: str) -> tuple[str, str]:
        """Return the category and the number of the tin, mould or ring that the cell describes, or blanks."""
        field = self.kind.schema.apparatus.get(pattern_of(cell))
        return (field.category, key_of(self.cells.get(neighbour(cell, field.name), ""))) if field else ("", "")

    def _is_of(self, instrument: Instrument, cell: str) -> bool:
        return self._apparatus(cell) == (instrument.category, key_of(instrument.code))

    def _in_cell(self, instrument: Instrument, amount: float | None, cell: str) -> float | None:
        """Return an amount of the instrument's unit in the cell's, which may be divisions of a dial."""
        if factor := self._factor(cell):
            amount = instrument.in_unit(amount, self._unit(factor))
            return amount and amount / self.values[factor]
        is_declared = self.kind.instruments.read_by.get(pattern_of(cell)) == instrument.category
        return amount if is_declared and not self._unit(cell) else instrument.in_unit(amount, self._unit(cell))

    def _factor(self, cell: str) -> str:
        factor = self.kind.instruments.divisions.get(pattern_of(cell), "")
        return factor if self.values.get(factor) else ""

    def _reader(self, cell: str) -> Instrument | None:
        if factor := self._factor(cell):
            return next((each for each in self.instruments if self._is_of(each, factor)), None)
        fitting = [each for each in self.instruments if not each.unit or self._in_cell(each, 1, cell)]
        sender = next((each for each in fitting if each.code == self.sent_by.get(cell)), None)
        own = next((each for each in fitting if self._is_of(each, cell)), None)
        if sender or (own and (own.standard or own.relative)):
            return sender or own
        declared = self.kind.instruments.read_by
        if category := declared.get(pattern_of(cell)):
            able = [each for each in fitting if each.category == category]
        else:
            others = {*READ_NOTHING, *declared.values()}
            able = [each for each in fitting if each.unit and each.category not in others]
        able = [each for each in able if each.holds(self.values[cell], self._unit(cell))]
        return min(able, key=lambda each: self._rank(each, cell), default=own)

    def _rank(self, instrument: Instrument, cell: str) -> tuple[bool, float, float]:
        """Put first the finest that is known to hold the reading. Where that leaves a doubt, take the worse."""
        resolution = self._in_cell(instrument, instrument.resolution, cell) or inf
        is_open = instrument.high is None
        return is_open, -resolution if is_open else resolution, -(self._calibration(instrument, cell) or inf)

    def _calibration(self, instrument: Instrument, cell: str) -> float | None:
        absolute = self._in_cell(instrument, instrument.standard, cell) if instrument.standard else 0
        if absolute is None or not (absolute or instrument.relative):
            return None
        return absolute + (instrument.relative or 0) * abs(self.values[cell])

    def _of_instrument(self, instrument: Instrument, cells: list[str]) -> Influence:
        shared: dict[str, float] = {}
        readings: dict[object, dict[str, float]] = defaultdict(dict)
        lacks: dict[Lack, None] = {}
        for cell in cells:
            if (error := self._calibration(instrument, cell)) is None:
                lacks["calibration"] = None
            else:
                shared[cell] = error
            if self._is_of(instrument, cell):
                continue  # its certificate gives the value, which nobody reads off a scale
            if resolution := self._in_cell(instrument, instrument.resolution, cell):
                # A mould that is weighed once has one error, however many points use it.
                apparatus = self._apparatus(cell)
                readings[(apparatus, self.values[cell]) if all(apparatus) else cell][cell] = resolution / sqrt(12)
            else:
                lacks["resolution"] = None
        errors: dict[Part, list[Values]] = {"calibration": [shared], "resolution": [*readings.values()]}
        known = {part: each for part, each in errors.items() if any(each)}
        return Influence(instrument.code, instrument.label or instrument.code, cells, known, list(lacks))

    def _of_input(self, pattern: str, cells: list[str], lack: Lack) -> Iterator[Influence]:
        """Yield the cells of one field that no instrument read. Equal values are taken for copies of one."""
        label = self.kind.schema.inputs[pattern].label
        copies: dict[float, dict[str, float]] = defaultdict(dict)
        for cell in cells:
            if error := self._given(cell):
                copies[self.values[cell]][cell] = error
        if copies:
            known = [cell for each in copies.values() for cell in each]
            yield Influence(pattern, label, known, {"source": [*copies.values()]})
        if unknown := [cell for cell in cells if self._given(cell) is None]:
            yield Influence(pattern, label, unknown, lacks=[lack])
