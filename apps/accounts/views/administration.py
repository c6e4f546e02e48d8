"""What administrators look after."""

import re

from django.http import Http404, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts import services, two_step
from apps.accounts.access import requires
from apps.accounts.filters import StationListFilter, UserFilter
from apps.accounts.forms import LaboratoryForm, UserForm
from apps.accounts.models import Laboratory, Station, User
from apps.accounts.roles import Permission, Role
from apps.accounts.station_forms import StationForm
from apps.accounts.stations import save_station
from apps.audit.history import EntryText, describe_entry
from apps.audit.models import Entry
from apps.core import files
from apps.web import slots
from apps.web.pages import list_page, posted, record_page
from apps.web.requests import Request


@requires(Permission.MANAGE)
def users(request: Request) -> HttpResponse:
    return list_page(request, "accounts/users.html", UserFilter, User.objects.prefetch_related("projects", "station"))


@requires(Permission.MANAGE)
def edit_user(request: Request, pk: int | None = None) -> HttpResponse:
    user = None if pk is None else get_object_or_404(User, pk=pk)
    title, did_test = str(user or _("New user")), user and user.can(Permission.ENTER)
    project = request.GET.get("project")
    as_client = {"roles": [Role.CLIENT], "projects": [project]} if project else {}
    form = UserForm(posted(request), instance=user, initial=as_client)

    def save(actor: User, edited: User, reason: str) -> None:
        services.save_user(actor, edited, reason, form.cleaned_data["projects"])
        if form.cleaned_data.get("end_two_step"):
            two_step.turn_off(actor, edited)

    back = reverse("accounts:users")
    response = record_page(request, form, save, _describe_entry, template="accounts/user.html", title=title, back=back)
    if user and did_test and isinstance(response, HttpResponseRedirect) and not user.can(Permission.ENTER):
        return redirect(slots.url("hand_on", user.pk))
    return response


def _describe_entry(entry: Entry) -> EntryText:
    """Word an entry, with roles under their labels. Older entries have them in `role` and `several_roles`."""
    if entry.field not in ("roles", "role", "several_roles"):
        return describe_entry(entry)
    old, new = (_labels_of(text) for text in (entry.old, entry.new))
    return EntryText(entry, _("Role") if entry.field == "role" else _("Roles"), old, new)


def _labels_of(roles: str) -> str:
    return ", ".join(str(Role(role).label) for role in re.findall(r"[a-z-]+", roles))


@requires(Permission.MANAGE)
def laboratory(request: Request) -> HttpResponse:
    form = LaboratoryForm(posted(request), request.FILES or None, instance=Laboratory.current())
    return record_page(
        request,
        form,
        services.save_laboratory,
        template="accounts/laboratory.html",
        title=_("Laboratory profile"),
    )


@requires(Permission.MANAGE)
def stations(request: Request) -> HttpResponse:
    return list_page(request, "accounts/stations.html", StationListFilter, Station.objects.all())


@requires(Permission.MANAGE)
def edit_station(request: Request, pk: int | None = None) -> HttpResponse:
    station = None if pk is None else get_object_or_404(Station, pk=pk)
    form, title = StationForm(posted(request), instance=station), str(station or _("New station"))
    return record_page(request, form, save_station, title=title, back=reverse("accounts:stations"))


@requires(Permission.VIEW)
def logo(request: Request) -> HttpResponse:
    if not (name := Laboratory.current().logo):
        raise Http404
    return HttpResponse(files.path_of(name).read_bytes(), content_type="image/png")
