from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.quality.repeats import services
from apps.quality.repeats.filters import RepeatFilter
from apps.quality.repeats.models import Plan, repeatable_kinds
from apps.sheets.models import Sheet
from apps.web import pages
from apps.web.forms import RecordForm
from apps.web.requests import Request


def _kinds() -> list[tuple[str, Any]]:
    return [("", ""), *((kind.slug, kind.listed_title) for kind in repeatable_kinds())]


class RepeatPlanForm(RecordForm[Plan]):
    kind = forms.ChoiceField(label=gettext_lazy("Test"), choices=_kinds)

    class Meta(RecordForm.Meta):
        model = Plan
        fields = ["kind", "every", "is_active"]
        help_texts = {"every": gettext_lazy("With 20, one test in each 20 is drawn by lot as it is submitted.")}


@requires(Permission.VIEW)
def repeats(request: Request) -> HttpResponse:
    rows = services.all_repeats().for_lists()
    return pages.list_page(request, "repeats/list.html", RepeatFilter, rows, plans=Plan.objects.all())


@requires(Permission.APPROVE)
def plan(request: Request, pk: int | None = None) -> HttpResponse:
    form = RepeatPlanForm(pages.posted(request), instance=get_object_or_404(Plan, pk=pk) if pk else None)
    return pages.record_page(
        request, form, services.save_plan, title=_("Plan of repeats"), back=reverse("repeats:list")
    )


@requires(Permission.APPROVE)
@require_POST
def ask(request: Request, sheet_pk: int) -> HttpResponse:
    sheet = get_object_or_404(Sheet, pk=sheet_pk)

    def act() -> str:
        repeat = services.open_repeat(request.user, sheet)
        messages.success(request, _("The repeat is open."))
        return repeat.get_absolute_url()

    with pages.refusals_as_messages(request):
        return redirect(pages.act_once(request, act))
    return redirect(sheet)
