"""Refusing to issue text that no installed font can print."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.reports.printing import pdf

_MOST_NAMED = 5


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _placed(content: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield each text after the place where people retype it. A file cannot be renamed, so it is passed over."""
    places = {
        "client": _("Client"),
        "project": _("Project"),
        "work_item": _("Work item"),
        "sample": _("Sample"),
        **dict.fromkeys(("letterhead", "tested_at"), _("Laboratory's profile")),
        "reason": _("Reason"),
        **dict.fromkeys(("equipment", "calibrates"), _("Equipment")),
        **dict.fromkeys(("testers", "approver"), _("A user's name")),
    }
    for part, value in content.items():
        if part not in ("files", "attachments"):
            yield from ((places.get(part) or _("Data sheet"), text) for text in _texts(value))


def unprintable_characters(content: Mapping[str, Any]) -> str:
    """Return the characters of `content` that no font has. It holds parts of a snapshot, a letterhead or a reason."""
    return pdf.unprintable("".join(text for _place, text in _placed(content)))


def faults_in(content: Mapping[str, Any]) -> list[str]:
    """Return a message for each of the first few texts that cannot be printed, with how to mend it."""
    missing = set(unprintable_characters(content))
    message = _(
        "%(place)s: no installed font has %(characters)s in “%(text)s”. "
        "Retype the text, or ask the administrator to install a font that has it."
    )
    faults = []
    for place, text in dict.fromkeys(_placed(content)):
        if found := sorted(missing & set(text))[:_MOST_NAMED]:
            characters = ", ".join(f"“{each}” ({pdf.code_of(each)})" for each in found)
            faults.append(message % {"place": place, "characters": characters, "text": Truncator(text).chars(80)})
    return faults[:_MOST_NAMED]


def require_printable(content: Mapping[str, Any]) -> None:
    if faults := faults_in(content):
        raise ValidationError(faults)
