from decimal import Decimal

from django import template

from apps.quality.precision import wording
from apps.quality.precision.limits import Judged
from apps.quality.precision.models import ProficiencyTest
from apps.quality.precision.pairs import Technician

register = template.Library()
register.filter("figure", wording.figure)
register.filter("if_relative", wording.unit_of)


@register.filter
def signed(value: float | Decimal | None) -> str:
    return wording.figure(value, is_signed=True)


@register.filter
def difference(judged: Judged, of: Technician | None) -> str:
    return wording.difference_of(judged, judged.pair.difference(judged.is_relative, of))


@register.simple_tag
def latest_proficiency_test() -> ProficiencyTest | None:
    return ProficiencyTest.objects.filter(withdrawn_because="").first()
