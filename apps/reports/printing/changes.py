"""What a revised report says has changed, from the snapshots of the two revisions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.accounts.models import MAIN_OFFICE, Laboratory, Station
from apps.accounts.signers import Signer
from apps.core import registry
from apps.core.cells import indexes_in, pattern_of
from apps.core.fields import Field, Input
from apps.core.links import Source
from apps.core.schema import REASON, Schema
from apps.samples.models import Sample

MOST_PRINTED = 10
_MOST_UNBROKEN = 24  # characters

Snapshot = Mapping[str, Any]

_OF_ADDRESSEE = {
    "client": {"name": _("Requested by"), "address": _("Client's address")},
    "project": {
        "name": _("Project"),
        "contract": _("Contract"),
        "location": _("Location"),
        "owner": _("Project owner"),
        "contractor": _("Contractor"),
        "consultant": _("Supervising consultant"),
        "co_signers": _("Signature boxes"),
    },
}
ADDRESSEE = tuple(_OF_ADDRESSEE)  # the parts of a snapshot that a correction replaces
_PARTS = {"work_item": _("Work item"), "standard": _("Standard")}
_PARTS |= {"soil": _("Index properties"), "calibrates": _("Instrument")}
_WITHIN_PLACE = ("borehole", "depth_from_m", "depth_to_m")  # a sample's `place` spells these out


class Change(NamedTuple):
    sample: str
    label: StrOrPromise
    place: str  # its specimen and turn, such as "point 2.1"
    old: str
    new: str

    @property
    def is_short(self) -> bool:
        """Whether both values are kept on one line."""
        return len(self.old + self.new) <= _MOST_UNBROKEN


def between(before: Sequence[Snapshot], after: Sequence[Snapshot]) -> list[Change]:
    """Return what differs between two revisions, results first. One sheet changes at a time, or the addressee."""
    old, new = ([_without_addressee(each) for each in revision] for revision in (before, after))
    gone, come = [each for each in old if each not in new], [each for each in new if each not in old]
    addressee = list(of_addressee(before[0], after[0]))
    if not (gone and come):
        dropped = dict.fromkeys(each["sample"]["number"] for each in gone)
        return [Change(number, _("No longer in this report"), "", "", "") for number in dropped] + addressee
    sample = come[0]["sample"].get("number", "") if len(after) > 1 else ""
    results, others = ([Change(sample, *found) for found in find(gone[0], come[0])] for find in (_results, _details))
    said = [(each.label, "") for each in results]  # a typed result is a cell too
    return results + addressee + _gathered(each for each in others if (each.label, each.place) not in said)


def _gathered(found: Iterable[Change]) -> list[Change]:
    """Put each quantity's changes together. One that was made alike on several specimens is said once."""
    places: dict[str, dict[Change, list[str]]] = {}
    for change in found:
        places.setdefault(str(change.label), {}).setdefault(change._replace(place=""), []).append(change.place)
    alike = (each for of_label in places.values() for each in of_label.items())
    return [change._replace(place=", ".join(dict.fromkeys(numbers))) for change, numbers in alike]


def _without_addressee(snapshot: Snapshot) -> Snapshot:
    return {name: part for name, part in snapshot.items() if name not in ADDRESSEE}


def without_parties(found: Sequence[Change]) -> list[Change]:
    """Blank the parties of a report that has passed to another client, who is not to learn whose it was."""
    parties = (label for labels in _OF_ADDRESSEE.values() for label in labels.values())
    private = [*parties, _PARTS["work_item"], _sample_label("request")]
    return [each._replace(old="", new="") if each.label in private else each for each in found]


def of_addressee(old: Snapshot, new: Snapshot) -> Iterator[Change]:
    for part, labels in _OF_ADDRESSEE.items():
        for name, label in labels.items():
            was, now = (each.get(part, {}).get(name) or "" for each in (old, new))
            if was != now:
                was, now = (
                    ", ".join(str(Signer(key).label) for key in each) if name == "co_signers" else each
                    for each in (was, now)
                )
                yield Change("", label, "", was or "—", now or "—")


def of_letterhead(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Change]:
    """Yield the changes to the letterhead. A logo, a typeface or boxes are only named."""
    fields: dict[str, Any] = {field.name: field for model in (Station, Laboratory) for field in model._meta.fields}
    fields |= {"is_sans": fields["typeface"], "station": Sample._meta.get_field("station")}
    for name in {**old, **new}:
        if (was := old.get(name, "")) != (now := new.get(name, "")) and (field := fields.get(name)):
            is_text = name != "logo" and isinstance(was, str) and isinstance(now, str)
            yield Change("", capfirst(field.verbose_name), "", *((was or "—", now or "—") if is_text else ("", "")))


def _worded(field: Field, text: str) -> str:
    return f"{field.wording(field.display(text))} {field.unit}".strip()[:80].removesuffix(".") if text else "—"


def _flat(part: Any) -> str:
    if isinstance(part, dict):
        return ", ".join(filter(None, map(_flat, part.values())))
    return part if isinstance(part, str) else ""


def _of_places(old: Snapshot, new: Snapshot) -> Iterator[tuple[StrOrPromise, str, str, str]]:
    names = ([place["name"] for place in each.get("tested_at", ())] or [""] for each in (old, new))
    was, now = ("; ".join(name or str(MAIN_OFFICE) for name in each) for each in names)
    if was != now:
        yield _("Place of test"), "", was, now


def _report_of(source: Mapping[str, Any] | None) -> str:
    return f"{source['report']} ({source['revision']})" if source else ""


def _sample_label(name: str) -> StrOrPromise:
    labels = {field.name: field.verbose_name for field in Sample._meta.fields}
    return labels.get(name, _("Sample location"))


def _results(old: Snapshot, new: Snapshot) -> Iterator[tuple[StrOrPromise, str, str, str]]:
    kind = registry.of_snapshot(new)
    said = set()  # a result may stand in several units
    for name in kind.headline:
        field = kind.schema.results[name]
        was, now = (each["outcome"]["reported"].get(name, "") for each in (old, new))
        if was != now and (quantity := (str(field.label), field.symbol)) not in said:
            said.add(quantity)
            yield field.label, "", _worded(field, was), _worded(field, now)
    was, now = (each.get("uncertainty", {}).get("expanded", {}) for each in (old, new))
    if was != now:
        yield _("Uncertainty"), "", "", ""


def _details(old: Snapshot, new: Snapshot) -> Iterator[tuple[StrOrPromise, str, str, str]]:
    kind = registry.of_snapshot(new)
    for name, label in _PARTS.items():
        if old.get(name) != new.get(name):
            # The index properties' bare numbers would say nothing.
            was, now = ("" if name == "soil" else _flat(each.get(name))[:80] or "—" for each in (old, new))
            yield label, "", was, now
    yield from _of_places(old, new)
    if kind.compiled and old["outcome"]["results"] != new["outcome"]["results"]:
        yield _("The layers and reports listed"), "", "", ""
    if old.get("attachments") != new.get("attachments"):
        was, now = (", ".join(file["name"] for file in each.get("attachments", ()))[:80] for each in (old, new))
        yield _("Attached file"), "", was, now
    for name, now in (dict.fromkeys(old["sample"], "") | new["sample"]).items():
        if (was := old["sample"].get(name, "")) != now and name not in _WITHIN_PLACE:
            yield _sample_label(name), "", was[:80] or "—", now[:80] or "—"
    yield from _readings(old, new)


def _readings(old: Snapshot, new: Snapshot) -> Iterator[tuple[StrOrPromise, str, str, str]]:
    kind = registry.of_snapshot(new)
    for path in new["cells"] | old["cells"]:
        was, now = (each["cells"].get(path, "") for each in (old, new))
        is_said = path == kind.standards.chosen_by and old["standard"] != new["standard"]
        if was != now and not is_said and (reading := kind.schema.input_at(path)):
            if isinstance(reading, Source):
                was, now = (_report_of(each["sources"].get(path)) for each in (old, new))
            # A deviation's reason is printed in full beside the deviation.
            was, now = ("" if reading is REASON else _worded(reading, each) for each in (was, now))
            yield _label_of(kind.schema, path, reading), _place_of(kind.schema, path), was, now


def _place_of(schema: Schema, path: str) -> str:
    specimen = schema.specimen(path)
    turns = [index + 1 for _name, index in indexes_in(path)[len(specimen) :]]
    numbers = ".".join(map(str, [number for _label, number in specimen] + turns))
    return f"{str(specimen[0][0]).lower()} {numbers}" if specimen else numbers


def _label_of(schema: Schema, path: str, reading: Field) -> StrOrPromise:
    """Return a reading's label, after its section's title if another reading has the same label."""
    alike = {
        section.pattern(field): section.title
        for section in schema.sections
        for field in section.fields
        if isinstance(field, Input) and field.label == reading.label
    }
    title = alike.get(pattern_of(path)) if len(alike) > 1 else ""
    return format_lazy("{}, {}", title, reading.label) if title else reading.label
