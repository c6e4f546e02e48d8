"""What a supervisor should know before approving a budget, or relying on it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.core.i18n import display
from apps.quality.uncertainty.estimates import in_force
from apps.quality.uncertainty.models import Budget, standing_sheets
from apps.quality.uncertainty.scatter import Repeats
from apps.quality.uncertainty.slips import references
from apps.quality.uncertainty.worked import Worked

_NEAR_RESOLUTION = 2


def doubts_about(budget: Budget, example: Worked | None) -> list[str]:
    if budget.ended_at:
        return []
    return list(dict.fromkeys([*_of_repeats(budget), *_of_references(budget), *_of_example(example)]))


def _of_repeats(budget: Budget) -> Iterator[str]:
    standing = standing_sheets([budget])
    for each in (one for one in budget.scatters if one.is_enough):
        label = budget.kind.schema.results[each.result].label
        if (left := each.among(standing).pairs) < each.pairs:
            text = _("Only %(left)s of its %(pairs)s pairs still stand, and U needs ten. Start a later budget.")
            yield f"{label}: {text % {'left': left, 'pairs': each.pairs}}"
        if not each.between:
            yield f"{label}: {_('No pair is between technicians, so the scatter may be too small.')}"


def _of_references(budget: Budget) -> Iterator[str]:
    for source in {source.slug: source for source, _result in references(budget.kind).values()}.values():
        if not in_force(source):
            text = _("“%(test)s” has no approved budget. A result that rests on such a test gets no U.")
            yield text % {"test": source.title}


def _of_example(example: Worked | None) -> Iterator[str]:
    for table in example.tables if example else ():
        parts, is_of_repeats = table.estimate.parts, isinstance(table.estimate.second, Repeats)
        if not parts:
            yield _("The latest approved sheet has a result with no U.") + f" {display(table.estimate.reason)}"
        elif is_of_repeats and parts.scatter < _NEAR_RESOLUTION * parts.resolution:
            yield f"{table.field.label}: {_('The repeats scatter hardly more than the instruments resolve.')}"
