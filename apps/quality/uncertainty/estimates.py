"""A sheet's uncertainty, result by result. Reports, guard bands and a budget's page all start at `uncertainty_of`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import hypot

from apps.core.cells import indexes_in, pattern_of
from apps.core.kinds import Kind
from apps.core.messages import Message, in_turn
from apps.core.messages import phrase as _
from apps.quality.precision.pairing import compared_results, conditions_of
from apps.quality.uncertainty.combining import FEWEST_PAIRS, Parts, rounded_with
from apps.quality.uncertainty.instruments.propagation import Contribution, Missing, Propagated
from apps.quality.uncertainty.instruments.sheets import of_sheet, sources_of
from apps.quality.uncertainty.models import Budget, State, standing_sheets
from apps.quality.uncertainty.scatter import Figure, Repeats, second_part
from apps.quality.uncertainty.slips import is_slip, is_slip_at, references, swamps
from apps.sheets.models import Sheet
from apps.sheets.storage import Store

_LACKS = {
    "calibration": _("No calibration with an uncertainty is on record for: %(names)s."),
    "resolution": _("No resolution is on record for: %(names)s."),
    "instrument": _("No instrument on the sheet and no figure in the budget accounts for: %(names)s."),
    "source": _("This comes from elsewhere, with no known uncertainty: %(names)s."),
    "slope": _("The result does not follow its readings smoothly."),
}
_SLIP = _("A figure in the budget is far too small or too large for this result. Check its unit.")


@dataclass(frozen=True)
class Estimate:
    """One result's uncertainty, or else the reason why it has none.

    Attributes:
        expanded: U with k = 2, as it prints beside the result. It is blank if there is a `reason`.
        budget: The id of the budget that gave it.
        second: What gave the scatter.
    """

    expanded: str = ""
    reason: Message | None = None
    budget: int | None = None
    parts: Parts | None = None
    second: Repeats | Figure | None = None
    contributions: Sequence[Contribution] = field(default_factory=list)
    missing: Sequence[Missing] = field(default_factory=list)


def in_force(kind: Kind) -> Budget | None:
    return Budget.objects.filter(kind_slug=kind.slug, status=State.APPROVED).first()


def budgeted(kind: Kind) -> list[str]:
    """Return the results that can have a U. The lowest and the mean of points go with the points' own result."""
    compared, results = compared_results(kind), kind.schema.results
    if not (compared and (by_point := kind.comparing.by_point)):
        return compared
    return [*(name for name in kind.headline if results[name].unit == results[by_point].unit), by_point]


def in_order(kind: Kind, paths: Iterable[str]) -> list[str]:
    """Return those paths that can have a U, in the sheet's order, which the database need not keep."""
    by_number = sorted(paths, key=indexes_in)
    return [path for name in budgeted(kind) for path in by_number if pattern_of(path) == name]


def uncertainty_of(sheet: Sheet, budget: Budget | None = None) -> dict[str, Estimate]:
    """Return an estimate for each printed result that can have a U, by path, whether or not the project asks for it.

    It follows `budget`, or else the one in force. It runs the calculation many times, so keep it out of an edit's way.
    """
    return _Working(sheet, budget or in_force(sheet.kind)).estimates()


def combined(found: Propagated, second: Repeats | Figure, printed: str, figures: int = 0) -> Estimate:
    """Return the estimate of a result whose two parts are known."""

    def total(part: str) -> float:
        return hypot(*(each.standard for each in found.contributions if each.part == part))

    parts = Parts(total("calibration"), total("resolution"), second.at(found.value), total("source"))
    expanded = rounded_with(parts.expanded, printed, figures)
    return Estimate(expanded, parts=parts, second=second, contributions=found.contributions)


@dataclass(frozen=True)
class _Working:
    sheet: Sheet
    budget: Budget | None
    users: tuple[int, ...] = ()  # the sheets that are waiting for this one's uncertainty
    inherited: dict[str, Message] = field(default_factory=dict)  # why a linked test gave an input none, by pattern

    @cached_property
    def standing(self) -> set[int]:
        return standing_sheets([self.budget] if self.budget else [])

    @cached_property
    def cells(self) -> Mapping[str, str]:
        return self.sheet.snapshot["cells"] if self.sheet.snapshot else Store(self.sheet).read()

    def estimates(self) -> dict[str, Estimate]:
        kind, budget = self.sheet.kind, self.budget
        paths = in_order(kind, self.sheet.outcome["reported"])
        if not budget:
            return dict.fromkeys(paths, Estimate(reason=_("This test has no approved budget.")))
        if not budget.suits(kind):
            return dict.fromkeys(paths, Estimate(reason=_("The budget is for another version of the method.")))
        if self.cells.get(kind.reporting.subcontractor):
            return dict.fromkeys(paths, Estimate(reason=_("Another laboratory made the test.")))
        found = self._propagated(budget, paths)
        return {path: self._estimate(budget, path, found.get(path)) for path in paths}

    def _propagated(self, budget: Budget, paths: Sequence[str]) -> dict[str, Propagated]:
        """Return the instruments' part. A figure only fills a gap, and never stands in for a certificate."""
        found = of_sheet(self.sheet, results=paths)
        gaps = {each.name for one in found.values() for each in one.missing if each.part in ("instrument", "source")}
        given = dict(self._given(budget, gaps))
        return of_sheet(self.sheet, given, results=paths) if given else found

    def _given(self, budget: Budget, gaps: set[str]) -> Iterator[tuple[str, float]]:
        """Yield the standard uncertainty of cells: the whole of that of the test that gave one, or else a figure's."""
        sources, figures = sources_of(self.sheet) if gaps else {}, budget.input_figures
        for cell in (each for each in self.cells if pattern_of(each) in gaps):
            source, result = sources.get(cell, (None, ""))
            if source and result in budgeted(source.kind) and source.pk not in self.users:
                theirs = _Working(source, in_force(source.kind), (*self.users, self.sheet.pk)).estimates()
                if parts := theirs[result].parts:
                    yield cell, parts.standard
                else:
                    self.inherited[pattern_of(cell)] = _(
                        "“%(name)s” comes from the linked test “%(test)s”, which has no U for it. %(reason)s",
                        name=self.sheet.kind.schema.inputs[pattern_of(cell)].label,
                        test=source.kind.title,
                        reason=theirs[result].reason,
                    )
            elif figure := figures.get(pattern_of(cell)):
                reference = references(self.sheet.kind).get(figure.quantity)
                if not (reference and is_slip(*reference, figure)):
                    yield cell, figure.at(float(self.cells[cell]))

    def _estimate(self, budget: Budget, path: str, found: Propagated | None) -> Estimate:
        kind, outcome = self.sheet.kind, self.sheet.outcome
        if not found or any(path in each.results for each in kind.reporting.cautions_among(outcome["findings"])):
            return Estimate(reason=_("The result is not a plain measurement."))
        name = kind.comparing.by_point or path
        method = kind.comparing.bearing_on(name, conditions_of(kind, self.cells))
        repeats = next((each for each in budget.scatters if (each.result, each.conditions) == (name, method)), None)
        left, printed = repeats and repeats.among(self.standing), outcome["reported"][path]
        if not (second := second_part(found.value, left, budget.result_figures.get(name))):
            return Estimate(reason=_lack_of_scatter(repeats, left), missing=found.missing)
        if isinstance(second, Figure) and is_slip_at(kind, name, second, printed):
            return Estimate(reason=_SLIP, missing=found.missing)
        if found.missing:
            return Estimate(reason=self._lack(found.missing), missing=found.missing)
        figures = kind.schema.results[pattern_of(path)].figures
        estimate = replace(combined(found, second, printed, figures), budget=budget.pk)
        return Estimate(reason=_SLIP) if swamps(kind, name, estimate.expanded, printed) else estimate

    def _lack(self, missing: Sequence[Missing]) -> Message:
        """Say what is missing, and where a linked test or an unnamed mould is the cause."""
        own, schema = [each for each in missing if each.name not in self.inherited], self.sheet.kind.schema
        said = [_lack_among(own)] if own else []
        for each in missing:
            if each.name in self.inherited:
                said.append(self.inherited[each.name])
            elif (named := schema.apparatus.get(each.name)) and schema.inputs[each.name].unit != "g":
                said.append(_("A calibrated item counts only if its code is typed in “%(cell)s”.", cell=named.label))
        return reduce(in_turn, said)


def _lack_of_scatter(repeats: Repeats | None, left: Repeats | None) -> Message:
    if repeats and left and repeats.is_enough and not left.is_enough:
        return _("Too few of the budget's pairs of repeats still stand, as some were voided.")
    if repeats and repeats.is_enough:
        return _("The result is far outside the range that the repeats covered.")
    if repeats and repeats.pairs >= FEWEST_PAIRS:
        return _("Most pairs of repeats do not differ at all, and the budget has no figure for the scatter.")
    return _("The budget has neither ten pairs of repeats by this method, nor a figure for the scatter.")


def _lack_among(missing: Sequence[Missing]) -> Message:
    """Return a sentence for each sort of gap."""
    names = {lack: {each.name: each.label for each in missing if each.part == lack} for lack in _LACKS}
    said = {lack: Message(_LACKS[lack].template, {"names": [*some.values()]}) for lack, some in names.items() if some}
    return Message(" ".join(f"%({lack})s" for lack in said), said)
