"""What a history entry is about, in the words and formats of the page where it was typed."""

import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.audit.models import Action, Entry
from apps.core.chainage import format_chainage
from apps.core.i18n import display, localize_number

_KEPT_FILE = re.compile(r"\w+/[0-9a-f]{2}/(?P<digest>[0-9a-f]{64})(\.\w+)?")
_NAMED_FILE = re.compile(r"(?P<name>.*) \(SHA-256 (?P<digest>[0-9a-f]{64})\)", re.DOTALL)
_NAMED_READING = re.compile(r"(?P<name>.*) \((?P<uid>\S+)\)", re.DOTALL)
_NUMBER = re.compile(r"[\d.]+")
# Each of these happens to a record once, though it may write its entries at several moments.
_ONCE = (Action.CREATED, Action.IMPORTED, Action.APPROVED)

Fact = tuple[str, str]  # a label and its value


@dataclass(frozen=True)
class EntryText:
    """The words that a history entry is shown in: what changed, and its old and new values."""

    entry: Entry
    label: str
    old: str
    new: str
    _: KW_ONLY
    place: str = ""  # of a cell, such as "point 3"
    unit: str = ""
    noun: str = ""  # what a sentence calls the record
    about: str = ""  # which record, on a page that has several
    is_opaque: bool = False  # a secret or a stored file: that it changed is said, and not its value
    answers_return: bool = False  # its reason is the supervisor's comment, and not its author's words
    folded: Sequence[Fact] = ()  # hashes, ids and the like, shown only on request

    @property
    def occasion(self) -> tuple[object, ...]:
        """A key that is equal for all the entries that one action wrote."""
        entry = self.entry
        moment = None if entry.action in _ONCE else entry.at
        return moment, entry.actor_id, entry.subject_type, entry.subject_id, entry.action, entry.reason


Wording = Callable[[Entry], EntryText]


def describe_entry(entry: Entry) -> EntryText:
    """Word an entry about a model's field, with the label and formats that the field's form uses."""
    if not entry.field:
        return _describe_event(entry)
    if entry.field == "TOTP":
        return EntryText(entry, _("Two-step login"), entry.old, entry.new, is_opaque=True)
    with suppress(LookupError, FieldDoesNotExist):
        field = apps.get_model(entry.subject_type)._meta.get_field(entry.field)
        if isinstance(field, models.Field):
            return _describe_change(entry, field)
    return describe_former_field(entry)


def describe_former_field(entry: Entry) -> EntryText:
    """Word an entry about a field that this release does not have."""
    return EntryText(entry, _("A former field"), entry.old, entry.new, folded=[(_("Field name"), entry.field)])


def _describe_event(entry: Entry) -> EntryText:
    if entry.action == Action.ATTACHED and (file := _NAMED_FILE.fullmatch(entry.new)):
        return EntryText(entry, "", "", file["name"], folded=[("SHA-256", file["digest"])])
    if entry.action == Action.DETACHED and (file := _NAMED_FILE.fullmatch(entry.old)):
        return EntryText(entry, "", file["name"], "", folded=[("SHA-256", file["digest"])])
    if entry.action == Action.DISMISSED and (reading := _NAMED_READING.fullmatch(entry.old)):
        return EntryText(entry, "", reading["name"], "", folded=[(_("The device's id for it"), reading["uid"])])
    return EntryText(entry, "", entry.old, entry.new)


def _describe_change(entry: Entry, field: models.Field) -> EntryText:
    label = str(capfirst(field.verbose_name))
    if field.name in getattr(field.model, "secret", ()):
        return EntryText(entry, label, entry.old, entry.new, is_opaque=True)
    texts = {_("SHA-256 of the former file"): entry.old, "SHA-256": entry.new}
    digests = [(name, file["digest"]) for name, text in texts.items() if (file := _KEPT_FILE.fullmatch(text))]
    if digests:
        return EntryText(entry, label, entry.old, entry.new, is_opaque=True, folded=digests)
    return EntryText(entry, label, _shown(field, entry.old), _shown(field, entry.new))


def _shown(field: models.Field, text: str) -> str:
    if not text or field.is_relation:
        return text
    if field.choices:
        return str({str(value): label for value, label in field.flatchoices}.get(text, text))
    own = getattr(field.model, f"{field.name}_in_words", None)  # a model may know better
    if isinstance(field, models.JSONField):
        return str(own(json.loads(text))) if own else _in_words(json.loads(text), "; ")
    if own:
        return str(own(text))
    with suppress(ValidationError):
        value = field.to_python(text)
        if field.name in ("chainage_m", "from_m", "to_m"):
            return localize_number(format_chainage(value))
        return (_("Yes") if value else _("No")) if isinstance(value, bool) else display(value)
    return text


def _in_words(node: object, between: str = ", ") -> str:
    """Return JSON as text for people. Numbers keep their names, since they say nothing without."""
    if isinstance(node, dict):
        named = ((name, _in_words(each)) for name, each in node.items() if each)
        return between.join(f"{name} {text}" if _NUMBER.fullmatch(text) else text for name, text in named)
    return between.join(map(_in_words, node)) if isinstance(node, list) else str(node)
