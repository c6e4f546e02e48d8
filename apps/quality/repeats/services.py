"""Planning repeats, drawing and opening them, and keeping them in the right hands."""

from collections import Counter
from datetime import timedelta
from secrets import randbelow
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission, Role
from apps.accounts.stations import if_open
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core.errors import ConflictError
from apps.quality.repeats import blind
from apps.quality.repeats.models import BlindSubmission, Plan, can_be_repeated
from apps.quality.repeats.set_up import cells_for_repeat
from apps.quality.retention.services import has_left
from apps.sheets.links.records import Links
from apps.sheets.models import Sheet, SheetQuerySet, Status
from apps.sheets.services import entry
from apps.sheets.services.cells import locked, note_links
from apps.sheets.services.locking import lock, move
from apps.sheets.storage import Store

SHARED_OVER = timedelta(days=90)  # repeats go to whoever has had the fewest in this time


def all_repeats() -> SheetQuerySet:
    """Return one sheet for each repeat, the dropped ones too."""
    sheets = Sheet.objects.filter(repeat_of__isnull=False).exclude(status=Status.SUPERSEDED)
    return sheets.exclude(amends__isnull=False, approved_at=None)


@transaction.atomic
def save_plan(actor: User, plan: Plan, reason: str = "") -> None:
    """Store a plan. Another test or another number starts a new run."""
    require(actor, Permission.APPROVE)
    if stored := Plan.objects.select_for_update().filter(pk=plan.pk).first():
        goes_on = (stored.kind, stored.every) == (plan.kind, plan.every)
        plan.counted, plan.is_served = (stored.counted, stored.is_served) if goes_on else (0, False)
    audit.save(actor, plan, reason)


def _is_made_here(sheet: Sheet) -> bool:
    cell = sheet.kind.reporting.subcontractor
    return not (cell and Store(sheet).read().get(cell))


def follow_submission(sheet: Sheet, actor: User, is_first: bool, **signal: Any) -> None:
    """Count a new test, and repeat it if the lot falls on it. Each test of a run is as likely as any other."""
    if not is_first or sheet.amends_id:
        return
    if sheet.repeat_of_id:
        BlindSubmission.objects.create(repeat=sheet, cells=Store(sheet).read(), outcome=sheet.outcome)
        return
    plan = Plan.objects.select_for_update().filter(kind=sheet.kind_slug, is_active=True).first()
    if not plan or not _is_made_here(sheet) or has_left(sheet.sample_id):
        return
    if not plan.is_served and randbelow(plan.every - plan.counted) == 0:
        plan.is_served = True
        _open(actor, sheet, _technician_for(sheet))
    plan.counted += 1
    if plan.counted == plan.every:
        plan.counted, plan.is_served = 0, False
    plan.save(update_fields=plan.derived)


def why_not_repeated(sheet: Sheet) -> str:
    """Return why a supervisor cannot ask for a repeat of this sheet, or "" if they can."""
    if sheet.repeat_of_id or not can_be_repeated(sheet.kind) or not _is_made_here(sheet):
        return _("Only a client's test that this laboratory made can be repeated.")
    if sheet.status not in (Status.SUBMITTED, Status.APPROVED):
        return _("A test can be repeated once it is submitted, and while it is in force.")
    if sheet.lineage()[-1].own_repeats.open().exists():
        return _("A repeat of this test is already open.")
    if has_left(sheet.sample_id):
        return _("Its sample has left the laboratory, so it cannot be repeated.")
    return ""


@transaction.atomic
def open_repeat(actor: User, sheet: Sheet, assignee: User | None = None) -> Sheet:
    """Open a repeat that a supervisor asks for. It is over and above the plan."""
    require(actor, Permission.APPROVE, sheet.kind_slug)
    lock(sheet, None)
    if refusal := why_not_repeated(sheet):
        raise ConflictError(refusal)
    if assignee and not assignee.can(Permission.ENTER, sheet.kind_slug):
        message = _("%(person)s is not authorised to do this test: %(sheet)s.")
        raise ValidationError({"assignee": message % {"person": assignee, "sheet": sheet}})
    return _open(actor, sheet, assignee or _technician_for(sheet))


def _authors_of(sheet: Sheet) -> set[int | None]:
    return {sheet.submitted_by_id, *sheet.contributors.values_list("pk", flat=True)}


def _technician_for(first: Sheet) -> User | None:
    """Choose another technician, or else the same one.

    At a station, those whose open work uses the first result come last, and before them those who could approve it.
    """
    able = [each for each in User.objects.filter(is_active=True) if each.can(Permission.ENTER, first.kind_slug)]
    have_seen = _authors_of(first) | {first.approved_by_id}
    others = [each for each in able if Role.TECHNICIAN in each.roles and each.pk not in have_seen]
    if not others:
        return first.submitted_by if first.submitted_by in able else None
    recent = all_repeats().filter(created_at__gt=timezone.now() - SHARED_OVER)
    had = Counter(recent.values_list("assignee", flat=True))

    in_use = blind.work_that_uses(first).open()

    def rank(user: User) -> tuple[bool, bool, bool, int, int]:
        may_approve = user.can(Permission.APPROVE, first.kind_slug)
        uses_it = in_use.concerning(user).exists()
        return user.station_id != first.station_id, uses_it, may_approve, had[user.pk], randbelow(1000)

    return min(others, key=rank)


def _open(actor: User, first: Sheet, assignee: User | None) -> Sheet:
    repeat = Sheet(
        kind_slug=first.kind_slug,
        kind_key=first.kind_key,
        sample=first.sample,
        station=if_open(first.station),
        repeat_of=first.lineage()[-1],
        assignee=assignee,
        assigned_at=timezone.now() if assignee else None,
    )
    entry.prepare_sheets(actor, [repeat], cells_for_repeat(first.kind, Store(first).read()))()
    note_links(Links(repeat, Store(repeat).read()))
    if assignee:
        audit.log(None, repeat, Action.ASSIGNED, {"": ("", str(assignee))})
        blind.blindfold(assignee)
    return repeat


def follow_assignment(sheet: Sheet, actor: User, **signal: Any) -> None:
    """Refuse a technician who could hand a repeat away, look at the first result, and take it back."""
    if not sheet.repeat_of_id:
        return
    if not (actor.can(Permission.APPROVE) or actor.can(Permission.MANAGE)):
        raise PermissionDenied(_("Only a supervisor can drop a repeat, or give it to someone else."))
    if sheet.assignee:
        blind.blindfold(sheet.assignee)


def follow_typing(sheet: Sheet, actor: User | None, **signal: Any) -> None:
    """Refuse the first test's technicians, and make anyone else who types a repeat as blind as its assignee."""
    if not actor:
        return
    if sheet.repeat_of and not sheet.amends_id and sheet.assignee_id != actor.pk:
        first = sheet.repeat_of.latest_approved
        if actor.pk in _authors_of(first.amendment or first) | {sheet.repeat_of.submitted_by_id}:
            raise PermissionDenied(_("You worked on the first test, so someone else must make its repeat."))
        blind.blindfold(actor)
    blind.refuse_unseen(actor, [sheet])


def follow_voiding(sheet: Sheet, actor: User, **signal: Any) -> None:
    """Drop the open repeats of a test that is void, since nothing is left to compare them with."""
    if sheet.submitted_at and (sheet.approved_at or not sheet.amends_id):
        for repeat in locked(sheet.lineage()[-1].own_repeats.open()):
            move(actor, repeat, Status.VOID, Action.VOIDED, sheet.status_reason)
