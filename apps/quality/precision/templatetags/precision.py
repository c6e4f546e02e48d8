from decimal import Decimal
from typing import Any

from django import template

from apps.accounts.models import User
from apps.quality.precision import figures, wording
from apps.quality.precision.limits import Judged
from apps.quality.precision.models import ProficiencyTest
from apps.quality.precision.pairing import compared_results
from apps.quality.precision.pairs import Technician
from apps.sheets.models import Sheet, Status

register = template.Library()
register.filter("figure", wording.figure)
register.filter("if_relative", wording.unit_of)
register.filter("remarks", wording.remarks_on)


@register.filter
def signed(value: float | Decimal | None) -> str:
    return wording.figure(value, is_signed=True)


@register.filter
def difference(judged: Judged, of: Technician | None) -> str:
    return wording.difference_of(judged, judged.pair.difference(judged.is_relative, of))


@register.simple_tag
def agreement_of(sheet: Sheet, user: User) -> dict[str, Any]:
    """Return how a planned repeat compares, or how any other submitted test would be out of limits."""
    is_waiting = sheet.status == Status.SUBMITTED and not sheet.is_pending
    if (
        not (is_waiting or (sheet.repeat_of_id and sheet.status == Status.APPROVED))
        or sheet.repeat_of_id in user.unseen
    ):
        return {}
    alike = Sheet.objects.filter(sample=sheet.sample_id, kind_slug=sheet.kind_slug, status=Status.APPROVED)
    if not (compared_results(sheet.kind) and (sheet.repeat_of_id or alike.exists())):
        return {}
    judged = [each for each in figures.comparisons_of(sheet, user.unseen) if sheet.repeat_of_id or each.is_out]
    return {
        "rows": [(sheet.kind.schema.results[each.pair.result], each) for each in judged],
        "is_out": any(each.is_out for each in judged),
        "is_unpaired": sheet.repeat_of_id and not judged,
    }


@register.simple_tag
def latest_proficiency_test() -> ProficiencyTest | None:
    return ProficiencyTest.objects.filter(withdrawn_because="").first()
