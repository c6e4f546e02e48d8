"""Making, scheduling and closing a request. `opening.py` turns one into sheets."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.access import expiry_of, require
from apps.accounts.models import Station, User
from apps.accounts.numbering import take_numbers
from apps.accounts.roles import Permission
from apps.accounts.stations import if_open, settle_station
from apps.audit import services as audit
from apps.core import registry
from apps.core.errors import ConflictError
from apps.core.kinds import Kind
from apps.requests import citing, setup
from apps.requests.models import DENSITY, MAX_TESTS, PATTERN, PLAN, WORK, LabRequest
from apps.requests.states import State
from apps.samples.models import Sample
from apps.sheets.models import COMPLETED, EDITABLE, Sheet, Status
from apps.sheets.services import entry, lifecycle, moving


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
    _settle_station(actor, request, stored)
    request.is_opened = stored.is_opened
    if not request.pk:
        request.number = take_numbers(LabRequest, PATTERN)[0]
        request.requested_by = request.requested_by or ("" if actor.can(Permission.VIEW) else actor.full_name)
    audit.save(actor, request, reason)
    vars(request).pop("state", None)
    vars(request).pop("is_station_chosen", None)
    if request.technician_id != stored.technician_id:
        entry.assign(actor, list(request.sheets.filter(status__in=EDITABLE)), request.technician)
    if request.is_opened and request.station_id != stored.station_id:
        bring_blank_sheets(actor, request, request.sheets.filter(status=Status.DRAFT))


def _check_work(actor: User, request: LabRequest, stored: LabRequest) -> None:
    if request.project_id != stored.project_id:
        if not actor.visible_projects().filter(pk=request.project_id, is_open=True).exists():
            raise ValidationError({"project": _("This project takes no new requests.")})
        request.client = request.project.client
    if layer := request.retest_of:
        if not layer.awaits_retest or layer.work_item.project_id != request.project_id:
            raise ValidationError({"retest_of": _("Choose a failed layer of this project.")})
        twins = LabRequest.objects.filter(retest_of=layer, closed_as="").exclude(pk=request.pk)
        if twin := twins.in_state(State.NEW, State.SCHEDULED, State.TESTING, State.SUBMITTED).first():
            raise ValidationError({"retest_of": _("%(number)s already asks for this retest.") % {"number": twin}})
        request.tests, request.layer_number, request.source = [DENSITY], layer.number, layer.material_source
        for name in ("work_item", "place", "from_m", "to_m", "side", "thickness_cm", "width_m"):
            setattr(request, name, getattr(layer, name))
    known = [kind.slug for kind in kinds_for(actor, stored)]
    if not 1 <= len(request.tests) <= MAX_TESTS:
        raise ValidationError({"tests": _("Choose from 1 to %(most)s tests.") % {"most": MAX_TESTS}})
    if any(slug not in known for slug in request.tests):
        raise ValidationError({"tests": _("The tests are: %(slugs)s.") % {"slugs": ", ".join(known)}})
    request.tests = [slug for slug in known if slug in request.tests]


def kinds_for(asker: User, request: LabRequest) -> list[Kind]:
    """Return the tests that `asker` may ask for. A client is not offered the laboratory's sheets for its own use."""
    is_staff = asker.can(Permission.VIEW)
    return [kind for kind in registry.sample_kinds() if is_staff or not kind.is_internal or kind.slug in request.tests]


def may_do(person: User, request: LabRequest) -> bool:
    return person.can(Permission.ENTER) and all(person.can(Permission.ENTER, slug) for slug in request.tests)


def station_with(person: User, request: LabRequest) -> Station | None:
    """Return where the request's work is done once `person` takes it on: at theirs, unless staff chose a station."""
    return request.station if request.keeps_station else if_open(person.station)


def _settle_station(actor: User, request: LabRequest, stored: LabRequest) -> None:
    """Give the request its station. One that a form merely sends back as it was offered is nobody's choice."""
    is_given = getattr(request, "is_station_chosen", False) or request.station_id not in (None, stored.station_id)
    offered = stored.station if stored.pk else if_open(actor.station)
    sent = request.technician if request.technician_id != stored.technician_id else None
    request.keeps_station = stored.keeps_station or (is_given and (sent is not None or request.station != offered))
    if sent:
        request.station = station_with(sent, request)
    elif not (stored.pk or actor.can(Permission.VIEW)):
        latest = (request.retest_of or request.project).samples.select_related("station").first()
        request.station = if_open(latest.station if latest else None)  # a client is served by whoever was last
    settle_station(actor, request)


def bring_blank_sheets(actor: User, request: LabRequest, sheets: Iterable[Sheet]) -> None:
    """Move to the request's station the sheets that nobody has begun."""
    for sheet in sheets:
        if sheet.station_id != request.station_id and not (sheet.amends_id or sheet.contributors.exists()):
            moving.relocate(actor, sheet, request.station)


def _check_plan(actor: User, request: LabRequest, stored: LabRequest) -> None:
    if request.compaction_test and request.compaction_test != stored.compaction_test:
        setup.check_compaction_test(request)
    if not (person := request.technician):
        if stored.technician_id:
            request.scheduled_on = request.scheduled_time = request.assigned_at = None
        elif request.scheduled_on or request.scheduled_time:
            raise ValidationError({"technician": _("Say who is to go.")})
        return
    if not request.scheduled_on:
        request.scheduled_on = max(filter(None, [request.wanted_on, timezone.localdate()]))
    is_planned_anew = _changed(stored, request, ("technician", "tests", "scheduled_on"))
    if is_planned_anew and (expiry := expiry_of(person, request.tests, request.scheduled_on)):
        raise ValidationError({"technician": expiry})
    if _changed(stored, request, ("technician", "tests")) and not may_do(person, request):
        message = _("%(person)s is not authorised to do all of these tests.")
        raise ValidationError({"technician": message % {"person": person}})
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
    reported = request.sheets.filter(status__in=COMPLETED).values("sample")
    unreported = Sample.objects.filter(pk__in=request.sheets.values("sample"), cancelled_because="")
    for sample in unreported.exclude(pk__in=reported):
        citing.drop(actor, request, sample, reason)
    request.sheets.remove(*Sheet.objects.filter(requests=request).one_per_test().open())  # these are other requests'
    request.closed_as, request.closed_because = state, reason
    audit.save(actor, request)


def refuse_other_project(sender: type, samples: QuerySet[Sample], changes: audit.Changes, **signal: Any) -> None:
    """Keep a requested sample in its request's project, or one client's request would follow another's work."""
    if sender is not Sample or "project" not in changes:
        return
    sheets = Sheet.objects.filter(sample__in=samples)
    asking = LabRequest.objects.filter(Q(sheets__in=sheets, closed_as="") | Q(sheets__in=sheets.in_force()))
    if request := asking.exclude(project__in=samples.values("project")).first():
        message = _(
            "This sample belongs to request %(number)s. Cancel the sample, and register it in the other project."
        )
        raise ValidationError({"project": message % {"number": request}})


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
