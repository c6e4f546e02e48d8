from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.samples.models import WorkItem
from apps.stretches import services
from apps.stretches.filters import StretchFilter
from apps.stretches.forms import StretchForm
from apps.stretches.models import Stretch, stretches_for_lists
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def stretches(request: Request) -> HttpResponse:
    return pages.list_page(request, "stretches/list.html", StretchFilter, stretches_for_lists())


@requires(Permission.VIEW)
def stretch(request: Request, pk: int) -> HttpResponse:
    return redirect(get_object_or_404(stretches_for_lists(), pk=pk).sheet)


@requires(Permission.ENTER)
def new(request: Request, item_pk: int) -> HttpResponse:
    item = get_object_or_404(WorkItem, pk=item_pk)
    initial = {"station": request.user.station_id}
    form = StretchForm(pages.posted(request), instance=Stretch(work_item=item), initial=initial)

    def act() -> str:
        station = form.cleaned_data.get("station")
        return services.open_summary(request.user, form.record, station=station).get_absolute_url()

    title, verb, back = _("New stretch summary"), _("Make the summary"), item.get_absolute_url()
    return pages.form_page(request, form, act, "stretches/form.html", title=title, verb=verb, back=back)
