"""How well a kind's repeats agree, result by result. Pages, the API and uncertainty budgets all start here."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import date

from django.db.models.functions import Coalesce, TruncDate

from apps.core import registry
from apps.core.fields import Result
from apps.core.kinds import Kind
from apps.quality.precision.limits import Judged, judge
from apps.quality.precision.models import Control
from apps.quality.precision.pairing import conditions_of, pairs_of, repeated
from apps.quality.precision.pairs import Scatter
from apps.sheets.models import Sheet, Status


@dataclass(frozen=True)
class Precision(Scatter):
    """The scatter of one result of one kind, with each pair against its limit.

    Attributes:
        judged: Every comparison. `members` are the independent ones among them.
        unpaired: The sample's number by sheet, for the approved planned repeats that were compared with nothing.
    """

    kind: Kind
    result: str
    judged: Sequence[Judged]
    unpaired: Mapping[int, str]

    @property
    def field(self) -> Result:
        return self.kind.schema.results[self.result]

    @property
    def unit(self) -> str:
        """The unit of its standard deviations."""
        return "%" if self.is_relative else self.field.unit

    @property
    def out_of_limits(self) -> int:
        return sum(each.is_out for each in self.judged)

    def by_conditions(self) -> list[tuple[Mapping[str, str], Scatter]]:
        """Return the scatter under each set of conditions apart, such as natural and hygroscopic moisture."""
        sets = dict.fromkeys(tuple(each.conditions.items()) for each in self.members)
        return [
            (cells, Scatter([each for each in self.members if each.conditions == cells], self.is_relative))
            for cells in map(dict, sets)
        ]


def control_of(kind: Kind, result: str) -> Control:
    """Return an unsaved record of what holds for a result until the laboratory chooses otherwise."""
    return Control(kind_slug=kind.slug, result=result, is_relative=result in kind.comparing.relative)


def precision_of(
    kind: Kind,
    first: date | None = None,
    last: date | None = None,
    *,
    like: Mapping[str, str] | None = None,
    unseen: Set[int] = frozenset(),
    pending: Sequence[Sheet] = (),
) -> dict[str, Precision]:
    """Return the precision of each numeric headline result by its name, with or without pairs.

    Field density has the one result `points.*.k_pct`.

    Args:
        first, last: The period in which a pair's later test must lie.
        like: Cells of a sheet, such as `{"kind": "natural"}`. A pair counts only if it has the conditions among them.
        unseen: The sheets that the reader must not see, whose pairs are left out.
        pending: Submitted or void sheets to count as if they were approved.
    """
    chosen = {each.result: each for each in Control.objects.filter(kind_slug=kind.slug)}
    wanted = {path: text for path, text in conditions_of(kind, like).items() if path in like} if like else {}
    found, planned = {}, _planned(kind, first or date.min, last or date.max, unseen)
    for name, pairs in pairs_of(kind, pending).items():
        control, conditions = chosen.get(name) or control_of(kind, name), kind.comparing.bearing_on(name, wanted)
        judged = [
            each
            for each in judge(Scatter(pairs, control.is_relative), kind.comparing.limits, control.limit)
            if (first or date.min) <= each.pair.day <= (last or date.max)
            and conditions.items() <= each.pair.conditions.items()
            and unseen.isdisjoint((each.pair.first.sheet, each.pair.second.sheet))
        ]
        members = [each.pair for each in judged if each.pair.is_independent]
        paired = {side.sheet for each in pairs for side in (each.first, each.second)}
        unpaired = {pk: sample for pk, sample in planned.items() if pk not in paired}
        found[name] = Precision(members, control.is_relative, kind, name, judged, unpaired)
    return found


def _planned(kind: Kind, first: date, last: date, unseen: Set[int]) -> dict[int, str]:
    """Return the sample's number by sheet, for a period's approved planned repeats."""
    repeats = Sheet.objects.filter(repeat_of__gt=0, kind_slug=kind.slug, status=Status.APPROVED)
    repeats = repeats.annotate(day=Coalesce("tested_on", TruncDate("approved_at"))).filter(day__range=(first, last))
    return dict(repeats.exclude(pk__in=unseen).order_by("pk").values_list("pk", "sample__number"))


def comparisons_of(sheet: Sheet, unseen: Set[int] = frozenset()) -> list[Judged]:
    """Return an approved sheet's pairs, or those that approving a submitted one would make."""
    found = precision_of(sheet.kind, unseen=unseen, pending=[sheet] if sheet.status == Status.SUBMITTED else ())
    every = (each for precision in found.values() for each in precision.judged)
    return [each for each in every if sheet.pk in (each.pair.first.sheet, each.pair.second.sheet)]


def selected(
    kind: str = "", first_day: date | None = None, last_day: date | None = None, *, unseen: Set[int] = frozenset()
) -> list[Precision]:
    """Return the precision of each result of the kind with this slug or, for a blank, of every kind with repeats."""
    kinds = [registry.get(kind)] if kind else registry.kinds()
    if not kind:
        tests = Sheet.objects.filter(kind_slug__in=[each.slug for each in kinds])  # so that SQLite takes the index
        slugs = {row["kind_slug"] for row in repeated(tests)}
        kinds = [each for each in kinds if each.slug in slugs]
    return [each for one in kinds for each in precision_of(one, first_day, last_day, unseen=unseen).values()]
