from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.exchange.billing import services, unbilled
from apps.exchange.billing.models import Billing
from apps.exchange.exports.models import STATEMENTS
from apps.samples.models import Project
from apps.web import pages
from apps.web.forms import PastDayField
from apps.web.requests import Request


class BillingForm(forms.Form):
    last_day = PastDayField(label=_("Tested to"))
    reference = forms.CharField(label=_("Invoice or note"), max_length=100, required=False)


@requires(Permission.OVERSEE)
def projects(request: Request) -> HttpResponse:
    scope = Scope.asked(request)
    owing = unbilled.by_project(scope)
    context = {"page": pages.paginate(request, owing), "total": sum(each.tests for each in owing), "scope": scope}
    return render(request, "exchange/billing/projects.html", context)


@requires(Permission.OVERSEE)
def billing(request: Request, pk: int, statement_pk: int | None = None) -> HttpResponse:
    """Show a project's unbilled tests, and mark them as billed: as they are now, or as a statement found them."""
    project = get_object_or_404(Project, pk=pk)
    statements = project.bundles.filter(content__in=STATEMENTS, work_item=None)
    statement = get_object_or_404(statements, pk=statement_pk) if statement_pk else None
    as_of = statement.at if statement else timezone.now()
    last_day = min(filter(None, [timezone.localdate(as_of), statement.last_day if statement else None]))
    form = BillingForm(pages.posted(request), initial={"last_day": last_day})

    def act() -> str:
        services.mark_billed(request.user, mark := Billing(project=project, as_of=as_of, **form.cleaned_data))
        return mark.get_absolute_url()

    tests = unbilled.sheets(project).for_lists().order_by("tested_on", "pk")
    marks = list(project.billings.all())
    context: dict[str, Any] = {
        "project": project,
        "statement": statement,
        "page": pages.paginate(request, tests),
        "count": tests.count(),
        "last": next((each for each in marks if not each.is_withdrawn), None),
        "marks": marks[:12],
    }
    return pages.form_page(request, form, act, "exchange/billing/project.html", **context)


@requires(Permission.OVERSEE)
@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    mark = get_object_or_404(Billing, pk=pk)
    with pages.refusals_as_messages(request):
        services.withdraw(request.user, mark)
    return redirect(mark)
