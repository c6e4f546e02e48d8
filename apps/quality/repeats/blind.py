"""Keeping the first result from whoever has its repeat in hand.

Every page and API route passes through `admit`. A route is let through only if it is known to show no result, to
leave out `User.unseen`, or to be about one record that has no bearing on those sheets. So a new route starts shut.
"""

from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from rest_framework.filters import BaseFilterBackend

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.audit.models import Action, Entry
from apps.gateway.models import Reading
from apps.recordings.models import Recording
from apps.reports.models import Report
from apps.samples.models import Layer, Sample
from apps.sheets.models import EDITABLE, Sheet, SheetQuerySet, Use

# The way from each sort of record to the sheets whose results it may show.
_TO_SHEETS: dict[type[Model], str] = {
    Sheet: "pk",
    Sample: "sheets",
    Layer: "samples__sheets",
    Report: "sheets",
    Recording: "sheet",
    Attachment: "sheet",
    Reading: "sheet",
}
# The routes that are about the record with their `pk`. In the API, their lists go through `WithoutUnseen`.
_ABOUT: dict[type[Model], str] = {
    Sheet: "sheets:* filling:* exchange:sheet api:sheet-*",
    Sample: "reception:* api:sample-*",
    Layer: "layers:layer layers:retest layers:add-* layers:next layers:strike-out api:layer-*",
    Report: "reports:report reports:download reports:button reports:pages api:report-*",
    Recording: "recordings:* resilient_modulus:*cycle api:recording-*",
    Attachment: "attachments:file attachments:thumbnail attachments:set-aside api:attachment-*",
    Reading: "api:reading-*",
}
# The routes that show no result, or leave out the unseen ones. Any with a `sheet_pk` is about that sheet.
_HARMLESS = """
    accounts:* samples:* equipment:* own_methods:* gateway:* requests:* overview:* operations:* assessor:home
    repeats:* reception:test-sets reception:*-test-set reports:list material:*specification* attachments:panel
    attachments:add layers:list layers:choose layers:new layers:edit layers:roadside layers:worker layers:day
    layers:sync exchange:imports exchange:import exchange:preview exchange:confirm exchange:template exchange:labels
    api:client-* api:project-* api:workitem-* api:testset-* api:request-* api:equipment-* api:calibration-*
    api:servicechange-* api:method-* api:device-* api:upload-* api:import-* api:station-* api:user-* api:token-*
    api:specification-* api:calculate* api:repeat-* api:repeatplan-* api:kinds api:me api:work api:day api:notices
    api:password api:two-step api:laboratory api:logo api:template api:progress api:hand-on api:search
    precision:* api:precision* api:proficiency-test-*
    competence:* retention:* api:competence-* api:kept-sample-* api:disposal-*
    assessor:tests api:test-counts delivery:list nonconforming:new demo:try
"""
_LISTS_WITHOUT_RESULTS = ("clients", "projects")


def blindfold(user: User) -> None:
    User.objects.filter(pk=user.pk).update(has_repeats=True)
    user.has_repeats = True


def _open_repeats_of(user: User) -> SheetQuerySet:
    return Sheet.objects.open().filter(repeat_of__isnull=False, amends=None).concerning(user)


@transaction.atomic
def _unfold(user: User) -> None:
    """Spare the user's later requests the search. The lock keeps a repeat that is being opened from being missed."""
    row = User.objects.filter(pk=user.pk)
    if row.select_for_update(no_key=True).only("pk").first() and not _open_repeats_of(user).exists():
        row.update(has_repeats=False)


def _dependants(sources: set[int]) -> set[int]:
    """Return the ids of the sheets that use any of `sources`, at any depth."""
    found, latest = set[int](), sources
    while latest := set(Use.objects.filter(source__in=latest).values_list("sheet", flat=True)) - found - sources:
        found |= latest
    return found


def work_that_uses(first: Sheet) -> SheetQuerySet:
    return Sheet.objects.filter(pk__in=_dependants({each.pk for each in first.latest_approved.lineage()}))


def _is_own_work(user: User, sheet: Sheet, repeats: Collection[Sheet]) -> bool:
    """Whether the user was given the sheet, or began it before the repeats. Taking it up later is no way to look."""
    entries = Entry.objects.about(sheet)
    if entries.filter(actor=user, at__lt=min(each.assigned_at or each.created_at for each in repeats)).exists():
        return True
    given = entries.filter(action=Action.ASSIGNED).first()
    return sheet.assignee_id == user.pk and given is not None and given.actor_id != user.pk


def _unseen(user: User, repeats: Collection[Sheet]) -> frozenset[int]:
    """Return the ids of the sheets that could tell the first results of `repeats`.

    Those are the tests of the same kind on the sample or its layer, and all that use them at any depth. The user can
    still finish what they were typing: the first test itself if it comes back, other points of the layer, or their own
    sheets that use the first result.
    """
    alike = Q(pk__in=[])
    for each in repeats:
        layer = each.sample.layer_id if each.sample and each.kind.has_points else None
        alike |= Q(kind_slug=each.kind_slug) & (Q(sample__layer=layer) if layer else Q(sample=each.sample_id))
    sheets = Sheet.objects.filter(alike).exclude(pk__in=[each.pk for each in repeats])
    firsts = {each.repeat_of_id for each in repeats}
    begun = sheets.filter(status__in=EDITABLE, contributors=user).only("kind_slug", "kind_key")
    tests = set(sheets.values_list("pk", flat=True))
    using = _dependants(tests)
    theirs = Sheet.objects.open().filter(pk__in=using).concerning(user).only("assignee")
    allowed = {each.pk for each in begun if each.pk in firsts or each.kind.has_points}
    allowed |= {each.pk for each in theirs if _is_own_work(user, each, repeats)}
    return frozenset((tests | using) - allowed)


def _in_hand(user: User) -> list[Sheet]:
    return list(_open_repeats_of(user).select_related("sample").defer("outcome", "snapshot").order_by("pk"))


def unseen_by(user: User) -> frozenset[int]:
    repeats = [each for each in _in_hand(user) if each.is_editable] if user.has_repeats else []
    return _unseen(user, repeats) if repeats else frozenset()


def _refusal() -> PermissionDenied:
    return PermissionDenied(
        _("This could show the first result of a test that you are repeating. Submit your repeat first.")
    )


def refuse_unseen(actor: User, sheets: Sequence[Sheet], **signal: Any) -> None:
    """Undo an edit or a new sheet that would have LabDat fill in a result which `actor` must not see."""
    if not unseen_by(actor).isdisjoint(each.pk for each in sheets):
        raise _refusal()


def _matches(route: str, patterns: str) -> bool:
    return any(fnmatchcase(route, each) for each in patterns.split())


def _is_safe(route: str, arguments: dict[str, Any], unseen: frozenset[int]) -> bool:
    if "sheet_pk" in arguments or arguments.get("of") == "sheet":
        return arguments.get("sheet_pk", arguments.get("pk")) not in unseen
    if _matches(route, _HARMLESS):
        return True
    if route in ("exchange:list", "api:export"):
        return arguments["name"] in _LISTS_WITHOUT_RESULTS
    for model, routes in _ABOUT.items():
        if _matches(route, routes):
            rows = model._default_manager.filter(**{f"{_TO_SHEETS[model]}__in": unseen})
            return "pk" not in arguments or not rows.filter(pk=arguments["pk"]).exists()
    return False


def admit(request: Any, **signal: Any) -> HttpResponse | None:
    """Note on the request's user what they must not see, and withhold a route that could show it."""
    user, route = request.user, request.resolver_match
    if not (in_hand := _in_hand(user)):
        _unfold(user)
    if not (repeats := [each for each in in_hand if each.is_editable]):
        return None
    user.unseen = _unseen(user, repeats)
    if _is_safe(route.view_name, route.kwargs, user.unseen):
        return None
    if request.method != "GET" or request.path.startswith("/api/") or request.htmx:
        raise _refusal()
    causes = [each for each in repeats if not _is_safe(route.view_name, route.kwargs, _unseen(user, [each]))]
    return render(request, "repeats/withheld.html", {"repeats": causes or repeats}, status=403)


class WithoutUnseen(BaseFilterBackend):
    """Leaves out of the API's lists the records that hold an unseen result. The list of sheets holds none."""

    def filter_queryset(self, request: Any, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        unseen, model = getattr(request.user, "unseen", ()), queryset.model
        if not unseen or model is Sheet or model not in _TO_SHEETS:
            return queryset
        return queryset.exclude(**{f"{_TO_SHEETS[model]}__in": unseen})
