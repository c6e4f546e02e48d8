"""Draft → submitted → approved, and the ways back: return, amend, void."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.audit import services as audit
from apps.audit.models import Action
from apps.core import registry
from apps.core.dispatch import send
from apps.core.errors import ConflictError, StaleError
from apps.equipment import services as equipment
from apps.equipment.models import Calibration
from apps.sheets import signals
from apps.sheets.links.sources import taken_from
from apps.sheets.models import COMPLETED, EDITABLE, OPEN, WITHDRAWN, Sheet, Status, Use
from apps.sheets.services import propagation, review
from apps.sheets.services.cells import note_links, take_supplied
from apps.sheets.services.locking import lock, move
from apps.sheets.services.results import follow_surroundings, recalculate
from apps.sheets.snapshot import digest_of
from apps.sheets.storage import Store, prepare_all
from apps.sheets.tasks import calculate_sheet
from apps.sheets.worksheet import Worksheet


def _is_work_of(user: User, sheet: Sheet) -> bool:
    return sheet.submitted_by_id == user.pk or sheet.contributors.filter(pk=user.pk).exists()


def conflict_of_interest(user: User, sheet: Sheet) -> str:
    """Return why `user` is too involved in the sheet to approve it, or "" if they are not."""
    if _is_work_of(user, sheet):
        return _("You entered or submitted these readings, so someone else must approve them.")
    if Sheet.objects.filter(sample=sheet.sample_id, kind_slug=sheet.kind_slug, influencers=user.pk).exists():
        return _("You changed a value on this sheet after it was submitted, so someone else must approve it.")
    return ""


def approvers_of(sheet: Sheet) -> list[User]:
    authorised = (each for each in User.objects.filter(is_active=True) if each.can(Permission.APPROVE, sheet.kind_slug))
    return [each for each in authorised if not conflict_of_interest(each, sheet)]


def may_void(user: User, sheet: Sheet) -> bool:
    """Whether `user` may void the sheet. A repeat takes a supervisor, as does one that was ever submitted."""
    if sheet.status == Status.DRAFT and not sheet.submitted_at and not (sheet.repeat_of_id and not sheet.amends_id):
        return user.can(Permission.ENTER)
    return sheet.status in (*OPEN, *COMPLETED) and user.can(Permission.APPROVE, sheet.kind_slug)


def _require_complete(sheet: Sheet) -> Worksheet:
    """Return the worksheet, or raise if anything on it is refused, missing, in error or unexplained."""
    if was_pending := sheet.is_pending:
        recalculate(sheet)
    if not was_pending or sheet.is_before_band:
        follow_surroundings(sheet)
    worksheet = Worksheet(sheet)
    if obstacles := worksheet.obstacles():
        raise ValidationError(obstacles)
    note_links(worksheet.links)
    return worksheet


@transaction.atomic
def submit(actor: User, sheet: Sheet, version: int) -> None:
    require(actor, Permission.ENTER, sheet.kind_slug)
    lock(sheet, EDITABLE, version)
    signals.submitting.send(Sheet, sheet=sheet)
    review.tie_to_version(sheet, review.content_of(_require_complete(sheet)))
    is_first = sheet.submitted_at is None
    sheet.submitted_by, sheet.submitted_at = actor, timezone.now()
    move(actor, sheet, Status.SUBMITTED, Action.SUBMITTED)
    signals.submitted.send(Sheet, sheet=sheet, actor=actor, is_first=is_first)


def may_withdraw(user: User, sheet: Sheet) -> bool:
    return sheet.status == Status.SUBMITTED and user.can(Permission.ENTER, sheet.kind_slug) and _is_work_of(user, sheet)


@transaction.atomic
def withdraw(actor: User, sheet: Sheet, reason: str = "", version: int | None = None) -> None:
    """Take a submission back, to go on with it as a draft."""
    require(actor, Permission.ENTER, sheet.kind_slug)
    reason = audit.clean_reason(reason)
    lock(sheet, [Status.SUBMITTED], version)
    if not may_withdraw(actor, sheet):
        raise PermissionDenied(_("Only someone who entered or submitted these readings can withdraw them."))
    move(actor, sheet, Status.DRAFT, Action.WITHDRAWN, reason)


@transaction.atomic
def send_back(actor: User, sheet: Sheet, reason: str) -> None:
    require(actor, Permission.APPROVE, sheet.kind_slug)
    reason = audit.clean_reason(reason, required=True)
    lock(sheet, [Status.SUBMITTED])
    move(actor, sheet, Status.RETURNED, Action.RETURNED, reason)


def approve(actor: User, sheet: Sheet, version: int, language: str = "") -> None:
    """Approve the sheet at `version`, the one that `actor` saw, and have its report issued."""
    require(actor, Permission.APPROVE, sheet.kind_slug)
    with transaction.atomic():
        propagation.lock_sample(sheet)
        lock(sheet, [Status.SUBMITTED], version)
        if refusal := conflict_of_interest(actor, sheet):
            raise PermissionDenied(refusal)
        content = review.content_of(_require_complete(sheet))
        if not review.tie_to_version(sheet, content):
            _record_approval(actor, sheet, content, language)
            return
    # Raised outside, so that the new version is kept.
    raise StaleError(_("What the report prints has changed since you opened it. Look the draft over again."))


def _record_approval(actor: User, sheet: Sheet, content: review.Content, language: str) -> None:
    sheet.approved_by, sheet.approved_at, sheet.approved_for = actor, timezone.now(), sheet.project
    sheet.snapshot = content.snapshot | {"approver": str(actor)}
    audit.log(actor, sheet, Action.APPROVED, {"snapshot": ("", digest_of(sheet.snapshot))})
    move(actor, sheet, Status.APPROVED, Action.APPROVED)
    if sheet.amends:
        lock(sheet.amends, [Status.APPROVED])
        _retire(actor, sheet.amends, Status.SUPERSEDED, Action.SUPERSEDED, sheet.amendment_reason)
        _flag_dependants(sheet.amends, successor=sheet)
    if sheet.calibrates and sheet.tested_on:
        calibration = Calibration(equipment=sheet.calibrates, done_on=sheet.tested_on, passed=True)
        equipment.record_calibration(actor, calibration)
        sheet.calibration = calibration
        sheet.save(update_fields=["calibration"])
        propagation.follow_calibration(sheet)
    signals.approved.send(
        Sheet, sheet=sheet, actor=actor, language=language or content.language, letterhead=content.letterhead
    )
    propagation.propagate(actor, sheet)


def _retire(actor: User, sheet: Sheet, status: Status, action: Action, reason: str) -> None:
    move(actor, sheet, status, action, reason)
    sheet.uses.update(is_in_doubt=False)
    sheet.rechecks.update(is_open=False)
    if sheet.calibration:
        equipment.withdraw(actor, sheet.calibration, reason)


def _flag_dependants(withdrawn: Sheet, successor: Sheet | None = None) -> None:
    """Flag the sheets that used a withdrawn one, even if once reviewed, unless nothing that they take changed."""
    for source in withdrawn.lineage():
        uses = Use.objects.filter(source=source).exclude(sheet__status__in=WITHDRAWN)
        for slug in set(uses.values_list("sheet__kind_slug", flat=True)):
            kind, of_kind = registry.get(slug), uses.filter(sheet__kind_slug=slug)
            now = taken_from(successor, kind) if successor else None
            if now == taken_from(source, kind):
                of_kind.update(is_in_doubt=False)
            elif now != taken_from(withdrawn, kind):
                of_kind.update(is_in_doubt=True)


@transaction.atomic
def confirm(actor: User, sheet: Sheet, reason: str) -> None:
    """Clear the flags of an approved sheet, whose result stands although a source or the calculation has changed."""
    require(actor, Permission.APPROVE, sheet.kind_slug)
    reason = audit.clean_reason(reason, required=True)
    lock(sheet, [Status.APPROVED])
    if not sheet.uses.in_doubt().update(is_in_doubt=False) + sheet.rechecks.filter(is_open=True).update(is_open=False):
        raise ConflictError(_("Nothing that this sheet used has changed."))
    audit.log(actor, sheet, Action.REVIEWED, reason=reason)
    signals.confirmed.send(Sheet, sheet=sheet, actor=actor)


@transaction.atomic
def amend(actor: User, sheet: Sheet, reason: str) -> Sheet:
    """Open a new draft with the approved sheet's readings. The old revision stands until it is approved."""
    require(actor, Permission.ENTER, sheet.kind_slug)
    reason = audit.clean_reason(reason, required=True)
    lock(sheet, [Status.APPROVED])
    if sheet.amendment:
        raise ConflictError(_("An amendment of this sheet is already open."))
    draft = Sheet(
        kind_slug=sheet.kind_slug,
        kind_key=sheet.kind_key,
        sample=sheet.sample,
        calibrates=sheet.calibrates,
        station=sheet.station,
        repeat_of=sheet.repeat_of,
        amends=sheet,
        revision=sheet.revision + 1,
        amendment_reason=reason,
        origins=sheet.origins,
        measurements=sheet.measurements,
        explained=sheet.explained,
        assignee=actor,
    )
    store = Store(draft)
    store.write(Store(sheet).read())
    prepare_all([store])()
    audit.log(actor, draft, Action.AMENDED, reason=reason)
    take_supplied(actor, store)
    draft.save()
    # The copied readings are still theirs, so they may not approve the amendment either.
    draft.contributors.set(sheet.contributors.all())
    signals.amended.send(Sheet, sheet=sheet, draft=draft)
    send(calculate_sheet, draft.pk)
    return draft


@transaction.atomic
def void(actor: User, sheet: Sheet, reason: str) -> None:
    require(actor, Permission.ENTER)
    reason = audit.clean_reason(reason, required=True)
    propagation.lock_sample(sheet)
    lock(sheet, [*OPEN, *COMPLETED])
    if not may_void(actor, sheet):
        if actor.can(Permission.APPROVE):
            require(actor, Permission.APPROVE, sheet.kind_slug)
        if sheet.repeat_of_id:
            raise PermissionDenied(_("Only a supervisor can drop a repeat, or give it to someone else."))
        raise PermissionDenied(_("Only a supervisor can void a sheet that has been submitted."))
    if sheet.amendment:
        raise ConflictError(_("An amendment of this sheet is open. Void that first."))
    _retire(actor, sheet, Status.VOID, Action.VOIDED, reason)
    if sheet.approved_at:
        _flag_dependants(sheet)
        propagation.propagate(actor, sheet)
        if sheet.calibrates:
            propagation.follow_calibration(sheet)
    signals.voided.send(Sheet, sheet=sheet, actor=actor)
