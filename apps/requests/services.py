"""Making, scheduling and closing a request. `opening.py` turns one into sheets."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import require
from apps.accounts.models import User
from apps.accounts.numbering import take_numbers
from apps.accounts.roles import Permission
from apps.accounts.stations import if_open, settle_station
from apps.audit import services as audit
from apps.audit.models import Entry
from apps.core import registry
from apps.core.errors import ConflictError
from apps.requests import setup
from apps.requests.models import DENSITY, MAX_TESTS, PATTERN, PLAN, WORK, LabRequest
from apps.requests.states import State
from apps.samples.models import LayerState
from apps.sheets.models import EDITABLE, Sheet, Status
from apps.sheets.services import entry, lifecycle


def locked(actor: User, request: LabRequest) -> LabRequest:
    """Lock the request and return it as stored, if `actor` may still act on it."""
    rows = LabRequest.objects.visible_to(actor).select_for_update(no_key=True, of=["self"])
    if not (stored := rows.filter(pk=request.pk).first()):
        raise PermissionDenied(_("Your role does not allow this."))
    if stored.closed_as:
        raise ConflictError(_("This request has been declined or cancelled."))
    if not may_change(actor, stored):
        raise ConflictError(_("The laboratory has already taken this request on. Ask it to make the change."))
    return stored


def may_change(user: User, request: LabRequest) -> bool:
    """Whether `user` may change or cancel the request. A client may, until it is scheduled or begun."""
    is_untouched = not (request.technician_id or request.is_opened)
    return not request.closed_as and user.can(Permission.REQUEST) and (user.can(Permission.REGISTER) or is_untouched)


def _changed(before: LabRequest, after: LabRequest, names: Iterable[str]) -> list[str]:
    return [name for name in names if before.serializable_value(name) != after.serializable_value(name)]


@transaction.atomic
def save_request(actor: User, request: LabRequest, reason: str = "") -> None:
    """Store a new or changed request. One that names a technician is scheduled, and its open sheets become theirs."""
    require(actor, Permission.REQUEST)
    stored = locked(actor, request) if request.pk else LabRequest()
    if _changed(stored, request, PLAN):
        require(actor, Permission.REGISTER)
    if changed := _changed(stored, request, WORK):
        if stored.pk and stored.standing_sheets().exists():
            message = _("Its layer or samples exist already, so make this change on them.")
            raise ValidationError(dict.fromkeys(changed, message))
        _check_work(actor, request, stored)
    is_past = request.wanted_on and request.wanted_on < timezone.localdate()
    if is_past and request.wanted_on != stored.wanted_on and not actor.can(Permission.REGISTER):
        raise ValidationError({"wanted_on": _("This day has passed.")})
    _check_plan(actor, request, stored)
    if not (stored.pk or actor.can(Permission.VIEW)):
        latest = (request.retest_of or request.project).samples.select_related("station").first()
        request.station = if_open(latest.station if latest else None)  # a client is served by whoever was last
    settle_station(actor, request)
    request.is_opened = stored.is_opened
    if not request.pk:
        request.number = take_numbers(LabRequest, PATTERN)[0]
        request.requested_by = request.requested_by or ("" if actor.can(Permission.VIEW) else actor.full_name)
    audit.save(actor, request, reason)
    vars(request).pop("state", None)
    if request.technician_id != stored.technician_id:
        entry.assign(actor, list(request.sheets.filter(status__in=EDITABLE)), request.technician)


def _check_work(actor: User, request: LabRequest, stored: LabRequest) -> None:
    if request.project_id != stored.project_id:
        if not actor.visible_projects().filter(pk=request.project_id, is_open=True).exists():
            raise ValidationError({"project": _("This project takes no new requests.")})
        request.client = request.project.client
    if layer := request.retest_of:
        is_failed = layer.state == LayerState.FAILED and not layer.struck_because
        if not is_failed or layer.work_item.project_id != request.project_id:
            raise ValidationError({"retest_of": _("Choose a failed layer of this project.")})
        request.tests, request.layer_number, request.source = [DENSITY], layer.number, layer.material_source
        for name in ("work_item", "place", "from_m", "to_m", "side", "thickness_cm", "width_m"):
            setattr(request, name, getattr(layer, name))
    known = [kind.slug for kind in registry.sample_kinds()]
    if not 1 <= len(request.tests) <= MAX_TESTS:
        raise ValidationError({"tests": _("Choose from 1 to %(most)s tests.") % {"most": MAX_TESTS}})
    if any(slug not in known for slug in request.tests):
        raise ValidationError({"tests": _("The tests are: %(slugs)s.") % {"slugs": ", ".join(known)}})
    request.tests = [slug for slug in known if slug in request.tests]


def may_do(person: User, request: LabRequest) -> bool:
    return person.can(Permission.ENTER) and all(person.can(Permission.ENTER, slug) for slug in request.tests)


def moves_with(person: User, request: LabRequest) -> bool:
    """Whether a stored request moves to the station of `person`, who is taking it on.

    It does if its own was guessed for a client, or came with the last technician.
    """
    if request.is_opened or request.retest_of_id or not if_open(person.station):
        return False
    if request.station in (None, request.technician and request.technician.station):
        return True
    authors = User.objects.filter(pk__in=Entry.objects.about(request).filter(field="station").values("actor"))
    return not any(each.can(Permission.VIEW) for each in authors)


def _check_plan(actor: User, request: LabRequest, stored: LabRequest) -> None:
    if request.compaction_test and request.compaction_test != stored.compaction_test:
        setup.check_compaction_test(request)
    if not (person := request.technician):
        if stored.technician_id:
            request.scheduled_on = request.scheduled_time = request.assigned_at = None
        elif request.scheduled_on or request.scheduled_time:
            raise ValidationError({"technician": _("Say who is to go.")})
        return
    if _changed(stored, request, ("technician", "tests")) and not may_do(person, request):
        message = _("%(person)s is not authorised to do all of these tests.")
        raise ValidationError({"technician": message % {"person": person}})
    if person != stored.technician and request.station == stored.station and moves_with(person, stored):
        request.station = person.station
    if not request.scheduled_on:
        request.scheduled_on = max(filter(None, [request.wanted_on, timezone.localdate()]))
        request.scheduled_time = request.scheduled_time or request.wanted_time
    if _changed(stored, request, ("technician", "scheduled_on", "scheduled_time")):
        request.assigned_at = None if person == actor else timezone.now()  # nobody needs telling of their own plan


@transaction.atomic
def close(actor: User, request: LabRequest, reason: str, state: State = State.CANCELLED) -> None:
    """Cancel or decline what is left of a request. Its blank sheets are voided, and any report stays in force."""
    require(actor, Permission.REGISTER if state == State.DECLINED else Permission.REQUEST)
    reason, request = audit.clean_reason(reason, required=True), locked(actor, request)
    if request.state in (State.REPORTED, State.DELIVERED):
        raise ConflictError(_("All the tests of this request are done."))
    others = LabRequest.objects.filter(closed_as="").exclude(pk=request.pk)
    for sheet in Sheet.objects.filter(requests=request).one_per_test().open().exclude(requests__in=others):
        if sheet.status != Status.DRAFT or sheet.contributors.exists():
            raise ConflictError(_("“%(sheet)s” holds readings. Finish it or void it first.") % {"sheet": sheet})
        lifecycle.void(actor, sheet, reason)
    request.closed_as, request.closed_because = state, reason
    audit.save(actor, request)


def follow_new_sheets(sheets: Sequence[Sheet], **signal: Any) -> None:
    """Give each further sheet, such as a retest, to the latest request for that test on its sample."""
    links = LabRequest.sheets.through.objects
    earlier = links.filter(sheet__sample__in={each.sample_id for each in sheets}, labrequest__closed_as="")
    rows = earlier.order_by("pk").values_list("sheet__sample", "sheet__kind_slug", "labrequest")
    latest = {(sample, kind): request for sample, kind, request in rows}
    found = {sheet: latest.get((sheet.sample_id or 0, sheet.kind_slug)) for sheet in sheets}
    links.bulk_create(links.model(sheet=sheet, labrequest_id=pk) for sheet, pk in found.items() if pk)


def follow_amendment(sheet: Sheet, draft: Sheet, **signal: Any) -> None:
    draft.requests.set(sheet.requests.all())
