"""What a summary is calculated from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from apps.core.findings import Finding
from apps.core.places import Place
from apps.layers.calculation.retests import Spot
from apps.layers.calculation.rules import Extent, Frequency


@dataclass(frozen=True)
class Cited:
    """An approved or imported field sheet."""

    sheet: int
    sample: str
    report: str  # blank if it was imported
    is_flagged: bool = False
    deviations: Sequence[Mapping[str, str]] = ()  # each a `reason`, and a sentence by language


@dataclass(frozen=True)
class Laid:
    """A layer with its evidence."""

    id: int
    place: str
    extent: Extent
    spots: Sequence[Spot] = ()
    cited: Sequence[Cited] = ()
    has_open_results: bool = False  # on a sheet that is not approved yet
    thickness_cm: Decimal | None = None
    late: Sequence[Finding] = ()  # its deviations that arose after approval


@dataclass(frozen=True)
class Voided:
    """A field sheet that was approved with a failure, and then voided or struck out with its layer."""

    place: str
    extent: Extent
    lowest_k_pct: Decimal
    report: str
    reason: str


@dataclass(frozen=True)
class Evidence:
    """A stretch and its layers.

    Attributes:
        asked: The stretch and the further places. With none, it is the whole work item.
        not_covered: The work item's other places. The main line's name is blank.
        tops_beneath: By the key of each place, the highest number of the work item beneath.
        guard_bands: Each rule that the sheets were judged by, with the count of its `reports`. A blank `multiple` is
            no band. It is empty where neither the project nor any sheet has one.
        worded: Returns a message's text by language, for the tables that print one.
    """

    asked: Sequence[Place] = ()
    side: str = "whole"
    layers: Sequence[Laid] = ()
    not_covered: Sequence[str] = ()
    tops_beneath: Mapping[str, int] = field(default_factory=dict)
    required_k_pct: Decimal | None = None
    short_share_pct: Decimal | None = None
    short_by_pct: Decimal | None = None
    frequency: Frequency | None = None
    voided: Sequence[Voided] = ()
    guard_bands: Sequence[Mapping[str, Any]] = ()
    worded: Callable[[Any], Mapping[str, str]] = field(kw_only=True)
