"""The cells that a repeat starts with: what says which test is made, and none of its readings."""

from collections.abc import Iterator, Mapping

from apps.core.cells import neighbour, pattern_of
from apps.core.fields import Choice
from apps.core.kinds import Kind
from apps.core.links import Source


def cells_for_repeat(kind: Kind, cells: Mapping[str, str]) -> dict[str, str]:
    patterns = set(_patterns_of(kind))
    kept = {path: text for path, text in cells.items() if pattern_of(path) in patterns}
    return _each_place_once(kept) if kind.has_points else kept


def _patterns_of(kind: Kind) -> Iterator[str]:
    """Yield those that the kind declares, and its references. An own method is set up by its whole test's choices."""
    yield from kind.set_up
    for pattern, field in kind.schema.inputs.items():
        if isinstance(field, Source):
            yield from (pattern, field.otherwise, *(neighbour(pattern, name) for name in field.takes))
        elif kind.key and isinstance(field, Choice) and "*" not in pattern and pattern not in kind.schema.results:
            yield pattern


def _each_place_once(cells: Mapping[str, str]) -> dict[str, str]:
    """Drop the retests among the points, which would tell where the first test failed."""
    points: dict[int, dict[str, str]] = {}
    kept = {}
    for path, text in cells.items():
        if path.startswith("points."):
            _table, index, name = path.split(".")
            points.setdefault(int(index), {})[name] = text
        else:
            kept[path] = text
    places: list[dict[str, str]] = []
    for _index, place in sorted(points.items()):
        if "chainage" not in place or place not in places:
            places.append(place)
    return kept | {f"points.{index}.{name}": text for index, place in enumerate(places) for name, text in place.items()}
