"""Finding sheets by the chainages of their points."""

from typing import Any

from django.db.models import FloatField, Q, QuerySet
from django.db.models.functions import Cast

from apps.core import registry
from apps.core.fields import Chainage
from apps.core.place_query import NEAR_M, PlaceQuery
from apps.sheets.models import Sheet


def with_point_at(sought: PlaceQuery, *, by_layer: bool = False) -> Q:
    """Match the sheets with a point at the chainages of a search. With `by_layer`, it must also name its layer."""
    ends: Any = sought.from_m, sought.to_m
    near_m, found = NEAR_M if sought.from_m == sought.to_m else 0, Q(pk__in=[])
    for kind in registry.built_in():
        for path in (path for path, field in kind.schema.inputs.items() if isinstance(field, Chainage)):
            model: Any = kind.storage.data_model._meta.get_field(path.partition(".")[0]).related_model
            points = model.objects.alias(metres=Cast("chainage", FloatField()))
            points = points.filter(metres__range=(float(ends[0] - near_m), float(ends[1] + near_m)))
            if by_layer and sought.layer is not None:
                points = points.filter(layer__regex=rf"^[^0-9]*0*{sought.layer}$")
            found |= Q(pk__in=points.values("parent"))
    return found


def samples_with_points(sought: PlaceQuery) -> QuerySet[Any, Any]:
    """Return the ids of the samples that belong to no layer, and were tested at the chainages of a search."""
    sheets = Sheet.objects.without_repeats().filter(with_point_at(sought, by_layer=True))
    return sheets.exclude(sample__layer__isnull=False).order_by().values("sample")
