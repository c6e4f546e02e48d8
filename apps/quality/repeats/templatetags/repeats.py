from django import template

from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.quality.repeats import services
from apps.quality.repeats.doubts import doubts_about
from apps.quality.repeats.models import Plan
from apps.sheets.models import Sheet

register = template.Library()


@register.simple_tag
def repeats_in_brief() -> dict[str, int]:
    return {"plans": Plan.objects.filter(is_active=True).count(), "open": services.all_repeats().open().count()}


@register.filter
def own_repeats(sheet: Sheet) -> list[Sheet]:
    if sheet.repeat_of_id or not (sheet.submitted_at or sheet.amends_id):
        return []
    return list(services.all_repeats().filter(repeat_of=sheet.lineage()[-1]).select_related("assignee"))


@register.filter
def may_ask_for_repeat(user: User, sheet: Sheet) -> bool:
    return user.can(Permission.APPROVE, sheet.kind_slug) and not services.why_not_repeated(sheet)


@register.filter
def repeat_doubts(repeat: Sheet) -> list[str]:
    return list(doubts_about(repeat))
