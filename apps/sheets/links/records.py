"""Following a sheet's cells to the records that they name, and the values that those supply."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, TypeVar, cast

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.cells import leaves, neighbour
from apps.core.conditions import split_conditions
from apps.core.dates import date_or_none
from apps.core.fields import DEFAULT_STANDARD, Input, canonical
from apps.core.links import Apparatus, EquipmentList, Source
from apps.core.messages import UnreadableError
from apps.core.schema import Table
from apps.equipment.categories import Category
from apps.equipment.models import Equipment, key_of
from apps.samples import soil
from apps.sheets.measurements import Measurement, in_use
from apps.sheets.models import Sheet, Status
from apps.sheets.origins import by_cell

F = TypeVar("F", bound=Input)


@dataclass(frozen=True)
class Supplied:
    text: str
    origin: object  # the record that it comes from
    binding: bool  # whether the cell may hold nothing else


def registered_codes(sheet: Sheet) -> dict[str, dict[str, list[str]]]:
    """Return the codes that would fill a cell in, by the pattern of the apparatus cell and then by neighbour."""
    return {
        pattern: {
            name: list(
                Equipment.objects.named_at(sheet.station_id)
                .filter(category=field.category)
                .exclude(**{attribute: None})
                .values_list("key", flat=True)
            )
            for name, attribute in field.copies.items()
        }
        for pattern, field in sheet.kind.schema.inputs.items()
        if isinstance(field, Apparatus) and field.copies
    }


def offered_by(source: Sheet, asked: Iterable[str] = ()) -> dict[str, str]:
    """Return an approved sheet's cells and reported results, from which other sheets take values.

    A word that an own method gave, such as NP, is left out, so that it counts as missing and never as a number.
    Of the `asked` names, those that a specification can limit are read from the snapshot if it does not print them.
    """
    offered = {**(source.snapshot or {})["cells"], **source.outcome["reported"]}
    for name in set(asked) - offered.keys():
        result, conditions = split_conditions(name)
        part, _colon, result = result.rpartition(":")
        limitable, ties = source.kind.limitable.get(result), source.kind.standards.main.ties
        if (
            limitable
            and (wanted := limitable.part(part))
            and (text := wanted.printed(source.snapshot or {}, conditions, ties))
        ):
            offered[name] = text
    results = source.outcome["results"] if source.kind_key else {}
    return {name: text for name, text in offered.items() if not isinstance(results.get(name), str)}


class Links:
    """The records that a sheet's `cells` name, as the register and the other sheets are now."""

    def __init__(
        self, sheet: Sheet, cells: Mapping[str, str], laboratory: Callable[[], Laboratory] = Laboratory.current
    ) -> None:
        self.sheet, self.cells, self.schema, self._laboratory = sheet, cells, sheet.kind.schema, laboratory

    def filled(self, field_type: type[F]) -> Iterator[tuple[str, F]]:
        for path in self.cells:
            if isinstance(field := self.schema.input_at(path), field_type):
                yield path, cast(F, field.at(path, self.cells)) if isinstance(field, Source) else field

    @cached_property
    def day(self) -> date:
        return date_or_none(self.cells.get("tested_on", "")) or timezone.localdate()

    @cached_property
    def listed_codes(self) -> list[str]:
        return EquipmentList.codes(self.cells.get("equipment", ""))

    @cached_property
    def _register(self) -> dict[tuple[bool, str], Equipment]:
        codes = self.listed_codes + [self.cells[path] for path, _field in self.filled(Apparatus)]
        keys = {key_of(code) for code in codes}
        found = Equipment.objects.named_at(self.sheet.station_id).filter(key__in=keys).as_on(self.day) if keys else []
        return {(item.is_tin, item.key): item for item in found}

    def listed(self, code: str) -> Equipment | None:
        return self._register.get((False, key_of(code)))

    @cached_property
    def apparatus(self) -> dict[str, Equipment]:
        """The registered tins, moulds and so on that the sheet names, by cell."""
        found = {}
        for path, field in self.filled(Apparatus):
            item = self._register.get((field.category == Category.TIN, key_of(self.cells[path])))
            if item and item.category == field.category:
                found[path] = item
        return found

    @cached_property
    def _listed(self) -> list[Equipment]:
        return list(filter(None, map(self.listed, self.listed_codes)))

    @cached_property
    def measured(self) -> dict[str, Measurement]:
        """The instruments' values that the sheet still holds, by cell or file. A tin's registered mass is not one."""
        if not self.sheet.measurements:
            return {}
        copied = {path: each.text for path, each in self._from_register() if path not in by_cell(self.sheet.origins)}
        own = {path: text for path, text in self.cells.items() if copied.get(path) != text}
        return in_use(self.schema, self.sheet.measurements, own, self.sheet.origins)

    @cached_property
    def unlisted(self) -> list[Equipment]:
        """The instruments that gave a value, and which no cell names."""
        named = {item.pk for item in (*self._listed, *self.apparatus.values())}
        ids = {each["equipment"] for each in self.measured.values()} - named - {self.sheet.calibrates_id}
        return list(Equipment.objects.filter(pk__in=ids).as_on(self.day)) if ids else []

    @cached_property
    def equipment(self) -> dict[Equipment, str]:
        """Each registered item that the sheet names or has a value from, with the cell where it belongs."""
        named = dict.fromkeys([*self._listed, *self.unlisted], "equipment")
        for path, item in self.apparatus.items():
            named.setdefault(item, path)
        return named

    def named_at(self, path: str, field: Source) -> Sheet | None:
        with suppress(UnreadableError):
            ever_approved = Sheet.objects.without_repeats().filter(kind_slug=field.kind, approved_at__isnull=False)
            return ever_approved.filter(pk=field.parse(self.cells[path])).first()
        return None

    @cached_property
    def sources(self) -> dict[str, Sheet]:
        """The sheets whose results this one uses, by cell, also if they have since been superseded or voided."""
        found = {path: source for path, field in self.filled(Source) if (source := self.named_at(path, field))}
        calibrated = {
            path: self.apparatus[path] for path, f in self.filled(Apparatus) if f.takes and path in self.apparatus
        }
        if calibrated:
            held = Sheet.objects.filter(
                calibrates__in=calibrated.values(), status=Status.APPROVED, tested_on__lte=self.day
            )
            latest = {
                each.calibrates_id: each for each in held.select_related("calibrates").order_by("tested_on", "pk")
            }
            found |= {path: latest[item.pk] for path, item in calibrated.items() if item.pk in latest}
        return found

    @cached_property
    def supplied(self) -> dict[str, Supplied]:
        """The values that other records supply, by cell. Where two supply one cell, the later in the schema wins."""
        found = dict([*self._from_sample(), *self._from_laboratory(), *self._from_equipment(), *self._from_files()])
        found.update(self._from_register())
        for path in sorted(self.sources, key=self.schema.rank):
            found |= self._from_source(path, self.sources[path])
        return found

    @property
    def used(self) -> set[Sheet]:
        """The sheets that it names, and those that gave its sample a property that it takes."""
        origins = (each.origin for each in self.supplied.values())
        return {*self.sources.values(), *(origin for origin in origins if isinstance(origin, Sheet))}

    def origin_of(self, path: str) -> object:
        return self.supplied[path].origin if path in self.supplied else self.sources.get(path)

    @cached_property
    def _property_sources(self) -> dict[str, Sheet]:
        """The sheets that gave the sample's index properties, by property. A closed sheet keeps those that it used."""
        sample = self.sheet.sample
        if not sample or not (sample.origins or self.sheet.approved_at):
            return {}
        if self.sheet.approved_at:
            uses = self.sheet.uses.filter(is_overtaken=False).select_related("source__sample")
            return {name: use.source for use in uses for name in use.source.given}
        sheets = Sheet.objects.select_related("sample").defer("snapshot").in_bulk(set(sample.origins.values()))
        return {name: sheets[pk] for name, pk in sample.origins.items()}

    def _spelt(self, path: str, text: str) -> str:
        """Return `text` as the cell would read it back."""
        with suppress(UnreadableError):
            if text and (field := self.schema.input_at(path)):
                return field.spell(field.parse(text))
        return text

    def _reach(self, attribute: str) -> tuple[Any, Any]:
        """Follow a dotted attribute from the sample, and return the last record reached and the value, if any."""
        owner = value = self.sheet.sample
        if attribute == DEFAULT_STANDARD and owner:
            return owner.project, owner.project.standards_in(self._laboratory()).get(self.sheet.kind.standards.main.key)
        for name in attribute.split("."):
            if value is not None:
                owner, value = value, getattr(value, name)
        return owner, value

    @property
    def stated(self) -> dict[str, str]:
        """Return, by cell, what was typed on the sample and its work item. A blank is a limit that it lacks."""
        tested = self.sheet.sample.origins if self.sheet.sample else {}
        return {path: each.text for path, each in self._from_sample(tested, finds_tests=False) if each.binding}

    def _from_sample(self, besides: Container[str] = (), *, finds_tests: bool = True) -> Iterator[tuple[str, Supplied]]:
        for path, field in self.schema.sample_inputs.items():
            if soil.origin_property(attribute := field.from_sample or field.starts_from) not in besides:
                owner, value = self._reach(attribute)
                if value not in (None, ""):
                    tests = self._property_sources if finds_tests and "." not in attribute else {}
                    origin = tests.get(soil.origin_property(attribute), owner)
                    yield path, Supplied(self._spelt(path, canonical(value)), origin, binding=bool(field.from_sample))
                elif field.is_only_from_sample:
                    yield path, Supplied("", owner, binding=True)
        for table in self.schema.tables.values():
            if table.from_sample and soil.origin_property(table.from_sample) not in besides:
                yield from self._rows_of(table).items()

    def _rows_of(self, table: Table) -> dict[str, Supplied]:
        """Return the cells of a table that the sample fills. A row that asks for the same result keeps its test."""
        owner, entries = self._reach(table.from_sample)
        texts = dict.fromkeys((path for path in self.cells if path.startswith(f"{table.name}.")), "")
        texts |= dict(leaves({table.name: entries or []}))
        for path, field in self.schema.sources(self.cells).items():
            if field.result_in and texts.get(asked := neighbour(path, field.result_in)) == self.cells[asked]:
                for name in (field.name, *field.takes):
                    texts.pop(neighbour(path, name), None)
        return {path: Supplied(text, owner, binding=True) for path, text in texts.items()}

    @property
    def rows_to_cite(self) -> dict[str, str]:
        """The cells that must change in the tables whose rows each cite a test, before those tests can be named."""
        sections = (each for each in self.schema.sections if any(isinstance(one, Source) for one in each.fields))
        supplied = (self._rows_of(each.table) for each in sections if each.table and each.table.from_sample)
        return {
            path: each.text for rows in supplied for path, each in rows.items() if each.text != self.cells.get(path)
        }

    def _from_laboratory(self) -> Iterator[tuple[str, Supplied]]:
        laboratory = self._laboratory() if self.schema.tolerances else None
        for path, field in self.schema.tolerances.items() if laboratory else ():
            text = laboratory and laboratory.tolerances.get(f"{self.sheet.kind_slug}.{field.name}")
            yield path, Supplied(text or field.initial, laboratory, binding=True)

    def _from_equipment(self) -> Iterator[tuple[str, Supplied]]:
        for path, field in self.schema.equipment_inputs.items():
            category, _dot, name = field.from_equipment.partition(".")
            for item in [*self._listed, *self.unlisted]:
                if item.category == category and (value := getattr(item, name)) is not None:
                    yield path, Supplied(canonical(value), item, binding=False)

    @property
    def tares(self) -> dict[str, str]:
        """What the register gives for the tins that the sheet names, by cell."""
        return {path: each.text for path, each in self._from_register() if cast(Equipment, each.origin).is_tin}

    def _from_register(self) -> Iterator[tuple[str, Supplied]]:
        for path, field in self.filled(Apparatus):
            if item := self.apparatus.get(path):
                for name, attribute in field.copies.items():
                    if (value := getattr(item, attribute)) is not None:
                        yield neighbour(path, name), Supplied(canonical(value), item, binding=False)
                if "checked_on" in field.takes and (checked_on := getattr(item, "last_on", None)):
                    yield neighbour(path, "checked_on"), Supplied(canonical(checked_on), item, binding=True)

    def _from_files(self) -> Iterator[tuple[str, Supplied]]:
        for path, origin in by_cell(self.sheet.origins).items():
            if "sha256" in origin:
                yield path, Supplied(origin["cells"][path], origin["name"], binding=True)

    def _from_source(self, path: str, source: Sheet) -> dict[str, Supplied]:
        field: Any = self.schema.sources(self.cells).get(path) or self.schema.input_at(path)
        offered = offered_by(source, field.takes.values())
        if item := self.apparatus.get(path):
            offered["checked_on"] = canonical(getattr(item, "last_on", None) or self.day)
        return {
            neighbour(path, name): Supplied(
                self._spelt(neighbour(path, name), offered.get(there, "")), source, binding=True
            )
            for name, there in field.takes.items()
            if there in offered or (isinstance(field, Source) and (field.own == "only" or name in field.alone_gives))
        }

    def following(self, before: "Links", typed: Mapping[str, str]) -> dict[str, str]:
        """Return the cells that must change because `typed` turned the links `before` into these.

        What was typed itself stays, but a cell that was cleared takes its supplied value back.
        """
        changes = {}
        for path in {**before.supplied, **self.supplied}:
            old, new, held = before.supplied.get(path), self.supplied.get(path), self.cells.get(path, "")
            if typed.get(path):
                continue
            if new is None:
                if old and held == old.text:
                    changes[path] = ""
            elif old != new or (not held and (new.binding or path in typed or self._is_named_in(typed, new.origin))):
                changes[path] = new.text
        return changes

    def _is_named_in(self, typed: Mapping[str, str], origin: object) -> bool:
        return any(self.apparatus.get(path) == origin for path in typed)
