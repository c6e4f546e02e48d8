"""What a table must say beside a test's results, lest they be read as more than they are."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.exchange.exports.result_tables.tests_made import TestMade
from apps.sheets.models import Sheet, Status, Use
from apps.sheets.services.cells import is_outdated


@dataclass
class Standing:
    cautions: list[str] = field(default_factory=list)
    # Of a summary:
    is_outdated: bool = False
    judged: set[int] = field(default_factory=set)  # the ids of the tests that it cites
    judged_originals: set[int] = field(default_factory=set)  # of those, where no amendment has changed what it took
    judged_kinds: set[str] = field(default_factory=set)

    @property
    def remarks(self) -> list[str]:
        return self.cautions + [_("Requirements changed")] * self.is_outdated


def standings(tests: Sequence[TestMade]) -> defaultdict[int, Standing]:
    found = defaultdict[int, Standing](Standing)
    cautious = {each.pk: each.kind.reporting for each in tests if each.kind.reporting.cautions and each.reported}
    for pk, findings in Sheet.objects.filter(pk__in=cautious).values_list("pk", "outcome__findings"):
        found[pk].cautions = [str(each.label) for each in cautious[pk].cautions_among(findings or ())]
    summaries = [each.pk for each in tests if each.kind.calculator.is_summary and each.verdict]
    uses = Use.objects.filter(sheet__in=summaries, is_overtaken=False)
    names = ("sheet", "source", "source__amends", "source__kind_slug", "is_in_doubt")
    for pk, source, original, slug, is_in_doubt in uses.values_list(*names):
        found[pk].judged.add(source)
        if not is_in_doubt:
            found[pk].judged_originals.add(original or source)
        found[pk].judged_kinds.add(slug)
    approved = Sheet.objects.filter(pk__in=summaries, status=Status.APPROVED)
    for sheet in approved.select_related("sample__work_item__specification"):
        found[sheet.pk].is_outdated = is_outdated(sheet)
    return found
