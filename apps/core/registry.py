"""The kinds of data sheet: those built in, and the laboratory's own. Shared code knows methods only through these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from django_stubs_ext import StrOrPromise

from apps.core.fields import Tolerance
from apps.core.kinds import Kind
from apps.core.standards import Standard


@dataclass(frozen=True)
class StandardChoice:
    """The standards among which a project chooses for some kinds."""

    kinds: Sequence[Kind]

    @property
    def label(self) -> str:
        return ", ".join(str(kind.title) for kind in self.kinds)

    @property
    def options(self) -> dict[str, Standard]:
        """The standards by key, with the kinds' main one first."""
        standards = self.kinds[0].standards
        return {each.key: each for each in (standards.main, *standards.alternatives.values())}


class Loader(Protocol):
    """A source of kinds that are kept in the database."""

    def latest(self) -> Mapping[str, Kind]:
        """Return the latest approved version of each kind, by slug."""

    def exact(self, key: str) -> Kind:
        """Return the version that has this `Kind.key`."""


OWN_PREFIX = "own-"  # begins the slug of each kind in the database, so that no later built-in kind can take one

_kinds: dict[str, Kind] = {}
_loader: Loader


def register(kind: Kind) -> None:
    _kinds[kind.slug] = kind


def load_with(loader: Loader) -> None:
    global _loader
    _loader = loader


def get(slug: str, key: str = "") -> Kind:
    """Return a kind, in the version that `key` names or else its latest. Only an own method needs the database."""
    if not slug.startswith(OWN_PREFIX):
        return _kinds[slug]
    return _loader.exact(key) if key else _loader.latest()[slug]


def of_snapshot(snapshot: Mapping[str, Any]) -> Kind:
    return get(snapshot["kind"], snapshot.get("kind_key", ""))


def built_in() -> list[Kind]:
    """Return the tests that ship with LabDat, which need no database."""
    return [kind for kind in _kinds.values() if not kind.compiled]


def compiled() -> list[Kind]:
    """Return the papers that are compiled from other sheets. They are not requested, imported, counted or priced."""
    return [kind for kind in _kinds.values() if kind.compiled]


def kinds() -> list[Kind]:
    """Return every test that a sheet may have, retired ones included."""
    return [*built_in(), *_loader.latest().values()]


def get_test(slug: str) -> Kind:
    """Return a test's latest version. Raise KeyError for anything else."""
    if (kind := get(slug)).compiled:
        raise KeyError(slug)
    return kind


def choices() -> list[tuple[str, StrOrPromise]]:
    """Return every kind that a sheet or a report may have, for filters and authorisations."""
    return [(kind.slug, kind.listed_title) for kind in (*kinds(), *compiled())]


def sample_kinds() -> list[Kind]:
    """Return the tests that can be requested on a sample."""
    return [kind for kind in kinds() if not (kind.calibrates or kind.is_retired)]


def sample_choices() -> list[tuple[str, StrOrPromise]]:
    return [(kind.slug, kind.title) for kind in sorted(sample_kinds(), key=lambda kind: kind.offer)]


def standards() -> list[Standard]:
    named = (
        (kind.standards.main, *kind.standards.alternatives.values(), *kind.standards.further.values())
        for kind in built_in()
    )
    return list(dict.fromkeys(each for some in named for each in some))


def standard_choices() -> dict[str, StandardChoice]:
    """Return a project's choices by the key of their main standard. Kinds that share that share the choice."""
    sharing: dict[str, list[Kind]] = {}
    for kind in built_in():
        if kind.default_cell:
            sharing.setdefault(kind.standards.main.key, []).append(kind)
    return {key: StandardChoice(some) for key, some in sharing.items()}


def tolerances() -> dict[str, tuple[Kind, Tolerance]]:
    """Return every limit that the laboratory may set, by a key such as `grading.sieving_loss_pct`."""
    return {f"{kind.slug}.{each.name}": (kind, each) for kind in built_in() for each in kind.schema.tolerances.values()}
