"""The layers over and under some layers, read once for them all."""

from collections.abc import Collection
from functools import cache

from apps.samples.models import Layer, Side
from apps.samples.models.layer import MAX_LAYER_M


def _meet(one: Layer, other: Layer) -> bool:
    """Whether two layers' sides and chainages share ground, by the rule of `PlacedQuerySet.within`."""
    if Side.WHOLE not in (one.side, other.side) and one.side != other.side:
        return False
    if one.from_m is None or one.to_m is None or other.from_m is None or other.to_m is None:
        return True
    start, end = max(one.from_m, other.from_m), min(one.to_m, other.to_m)
    return start < end or (start == end and (one.from_m == one.to_m or other.from_m == other.to_m))


class Neighbours:
    """Finds what shares ground with any of `layers`, in two queries at most for each work item asked about."""

    def __init__(self, layers: Collection[Layer]) -> None:
        self._layers, self._near = layers, cache(self._read)
        self._found: dict[tuple[object, ...], list[Layer]] = {}

    def _read(self, item: int) -> list[Layer]:
        laid = Layer.objects.laid().filter(work_item=item).order_by()
        found = set(laid.filter(place_key__in={each.place_key for each in self._layers if each.place}))
        along = (each for each in self._layers if each.is_on_main_line)
        if ends := [end for each in along for end in (each.from_m, each.to_m) if end is not None]:
            found.update(laid.filter(from_m__gte=min(ends) - MAX_LAYER_M).within("", min(ends), max(ends)))
        return sorted(found, key=lambda each: (-each.number, each.pk))

    def of(self, layer: Layer, item: int) -> list[Layer]:
        """Return the layers of `item` over or under `layer`, top first. A culvert shares ground with the main line."""
        key = item, layer.place_key, layer.from_m, layer.to_m, layer.side
        if key not in self._found:
            self._found[key] = [
                each
                for each in self._near(item)
                if _meet(layer, each)
                and (each.place_key == layer.place_key or (layer.is_on_main_line and each.is_on_main_line))
            ]
        return self._found[key]

    def in_stack(self, layer: Layer, item: int) -> list[Layer]:
        return [each for each in self.of(layer, item) if each.place_key == layer.place_key]
