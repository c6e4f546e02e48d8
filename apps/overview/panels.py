"""The home page's panels: each sort of waiting work, with its count, its first rows and a link to them all."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.accounts.scope import Scope
from apps.samples.models import Project

MOST_ROWS = 15  # of one panel
MORE_IF_TALL = 7  # the further rows that a tall screen has room for


class Urgency(IntEnum):
    ALARM = auto()  # something is wrong, and others may be relying on it
    TODAY = auto()
    SOON = auto()
    NEWS = auto()  # nothing to do, so it is not counted


@dataclass(frozen=True)
class Panel:
    key: str
    title: str
    url: str  # of the list that has them all
    rows: QuerySet[Any] | Sequence[Any]
    template: str  # shows one `row` in three spans: `lead`, `about` and `state`
    urgency: Urgency = Urgency.SOON

    @cached_property
    def first(self) -> list[Any]:
        return list(self.rows[:MOST_ROWS])

    @cached_property
    def count(self) -> int:
        if isinstance(self.rows, Sequence):
            return len(self.rows)
        return self.rows.count() if len(self.first) == MOST_ROWS else len(self.first)


# Higher apps add theirs as they load.
for_staff: list[Callable[[User, Scope], Iterable[Panel]]] = []
for_clients: list[Callable[[User, Project], Iterable[Panel]]] = []


class Fitted(NamedTuple):
    panel: Panel
    rows: list[Any]
    on_any_screen: int  # how many of the rows a short screen shows too


def share(room: int, wanted: Sequence[tuple[int, Urgency]]) -> list[int]:
    """Share `room` rows out in turn, and what can wait has every third turn. Each gets one, even if there is no room.

    >>> wanted = [(9, Urgency.TODAY), (1, Urgency.TODAY), (9, Urgency.SOON)]
    >>> share(7, wanted), share(2, wanted), share(99, wanted)
    ([4, 1, 2], [1, 1, 1], [9, 1, 9])
    """
    turns = sorted(
        (row * (3 if urgency >= Urgency.SOON else 1), place)
        for place, (count, urgency) in enumerate(wanted)
        for row in range(count)
    )
    given = [place for _turn, place in turns[: max(room, len(wanted))]]
    return [given.count(place) for place in range(len(wanted))]


def fit(panels: Iterable[Panel], room: int) -> list[Fitted]:
    """Return the panels that hold anything, most urgent first, with `room` rows between them."""
    shown = sorted((each for each in panels if each.first), key=lambda each: each.urgency)
    wanted = [(len(each.first), each.urgency) for each in shown]
    shares = zip(shown, share(room, wanted), share(room + MORE_IF_TALL, wanted), strict=True)
    return [Fitted(panel, panel.first[:if_tall], always) for panel, always, if_tall in shares]
