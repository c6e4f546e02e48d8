from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import requires
from apps.accounts.models import Restoration, Station, Token, User
from apps.accounts.roles import Permission
from apps.delivery.models import Delivery
from apps.operations import daily, gaps, pending, status, validation
from apps.operations.forms import BackupPlanForm, RestorationForm
from apps.operations.models import BackupPlan
from apps.web.pages import posted, record_page
from apps.web.requests import Request


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"alive": True})


@login_not_required
@never_cache
def readiness(request: HttpRequest) -> JsonResponse:
    found = status.is_ready()
    return JsonResponse(found, status=200 if all(found.values()) else 503)


@requires(Permission.MANAGE)
def overview(request: Request) -> HttpResponse:
    return render(request, "operations/status.html", status.whole())


@requires(Permission.MANAGE)
def warnings(request: Request) -> HttpResponse:
    """Show the installation's warnings, on an administrator's home page."""
    context = {"backup": status.backup(), "address": status.address(), "failed": pending.failures()}
    records = {"plan": BackupPlan.current(), "unconfirmed": Restoration.unconfirmed().first()}
    return render(request, "operations/warnings.html", context | records)


@requires(Permission.MANAGE)
def backups(request: Request) -> HttpResponse:
    form = BackupPlanForm(posted(request), instance=BackupPlan.current())
    context = {
        "title": _("Daily backups"),
        "verb": _("Try and save"),
        "facts": [status.backup(), status.backup_folder()],
    }
    return record_page(request, form, daily.save_plan, template="operations/backups.html", **context)


@requires(Permission.MANAGE)
def numbers(request: Request) -> HttpResponse:
    form = RestorationForm(posted(request), instance=get_object_or_404(Restoration.objects.order_by("-pk")[:1]))
    links = Delivery.objects.live().filter(pk__lte=form.instance.last_delivery_id)
    context = {
        "title": _("Check after the restore"),
        "next": gaps.next_numbers(),
        "next_at": [(each, *gaps.next_numbers(each)) for each in Station.objects.all()],
        "unconfirmed": Restoration.unconfirmed().first(),
        "links": links.select_related("project"),
        "users": User.objects.filter(is_active=True),
        "tokens": Token.objects.filter(revoked_at=None, user__is_active=True).select_related("user"),
    }
    return record_page(request, form, gaps.close, template="operations/numbers.html", **context)


@requires(Permission.MANAGE)
@require_POST
def retry(request: Request) -> HttpResponse:
    pending.retry_all(request.user)
    messages.success(request, _("They will be tried again within a minute."))
    return redirect("operations:status")


@requires(Permission.MANAGE)
def validation_report(request: Request) -> HttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="validation-report.pdf"'}
    return HttpResponse(validation.as_pdf(validation.run()), content_type="application/pdf", headers=headers)
