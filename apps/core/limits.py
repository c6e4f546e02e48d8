"""The results of a test that a specification can limit."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from django_stubs_ext import StrOrPromise

from apps.core.fields import Number, Result
from apps.core.messages import UnreadableError


class Caution(NamedTuple):
    """A finding that makes some results unfit to be read alone. Tables mark them, and statistics leave them out."""

    code: str
    label: StrOrPromise
    results: Sequence[str]


@dataclass(frozen=True)
class Limitable:
    """A number that stands for a whole test, so that a specification can limit it as `KIND.RESULT`.

    Attributes:
        read: Gives its unrounded value, or None, where an approved snapshot does not print it. It takes the snapshot,
            and a value for each of `read_at`.
        read_at: The conditions without which it means nothing. A limit states them: `KIND.RESULT(14, 41)`.
        evidence: If it is read from a model, the numbers that say whether to trust it. They are read at the same
            conditions, and are named `NAME:RESULT(14, 41)`.
    """

    field: Result
    read: Callable[..., float | None] = lambda snapshot: None
    read_at: Sequence[Number] = ()
    evidence: Sequence["Limitable"] = ()

    def part(self, name: str) -> "Limitable | None":
        """Return its evidence of that name or, for a blank, itself."""
        return next((each for each in self.evidence if each.field.name == name), None) if name else self

    def printed(self, snapshot: Mapping[str, Any], conditions: Sequence[str], ties: str) -> str | None:
        with suppress(UnreadableError):
            if len(conditions) == len(self.read_at):
                value = self.read(snapshot, *map(Number.parse, self.read_at, conditions))
                return None if value is None else self.field.printed(value, None, ties)
        return None
