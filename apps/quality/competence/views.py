from itertools import groupby
from pathlib import Path

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.access import requires
from apps.accounts.models import User
from apps.accounts.roles import Permission
from apps.accounts.scope import Scope
from apps.core import files
from apps.quality.competence import forms, services
from apps.quality.competence.matrix import Matrix, State
from apps.quality.competence.models import Competence, Right
from apps.web import pages
from apps.web.requests import Request


@requires(Permission.VIEW)
def matrix(request: Request) -> HttpResponse:
    form, scope = forms.DayForm(request.GET), Scope.asked(request)
    found = Matrix(form.cleaned_data["day"]) if form.is_valid() else None
    context = {"form": form, "scope": scope, "matrix": found, "tables": list(found.tables(scope)) if found else []}
    return render(request, "competence/matrix.html", context)


@requires(Permission.VIEW)
def paper(request: Request) -> HttpResponse:
    if not (form := forms.DayForm(request.GET)).is_valid():
        raise BadRequest
    return Matrix(form.cleaned_data["day"]).paper(Scope.asked(request))


@requires(Permission.VIEW)
def person(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User.objects.exclude(roles__0="client"), pk=pk)
    table = Matrix().table([person])
    cells = [cell for _title, row in table.rows for cell in row]
    ending = [cell.record for cell in cells if cell.record and cell.state in (State.EXPIRING, State.EXPIRED)]
    records = person.competences.select_related("granted_by", "withdrawn_by")
    context = {
        "person": person,
        "table": table if cells else None,
        "refusal": services.self_grant_refusal(request.user, person),
        "to_renew": [each for each in ending if each.granted_at == ending[0].granted_at],  # ticks of two would mix
        "grants": [list(some) for _at, some in groupby(records, lambda each: each.granted_at or each.ended_at)],
    }
    return render(request, "competence/person.html", context)


@requires(Permission.APPROVE)
def grant(request: Request, pk: int) -> HttpResponse:
    person, back = get_object_or_404(User, pk=pk), reverse("competence:person", args=[pk])
    initial = {"kinds": request.GET.getlist("kind"), "rights": request.GET.getlist("right") or [Right.ENTER]}
    form = forms.GrantForm(pages.posted(request), request.FILES or None, user=person, initial=initial)

    def act() -> str:
        services.grant(request.user, person, **form.cleaned_data)
        messages.success(request, _("Saved."))
        return back

    title = f"{person} · {_('Grant or renew')}"
    return pages.form_page(request, form, act, "competence/form.html", title=title, back=back)


@requires(Permission.APPROVE)
def withdraw(request: Request, pk: int) -> HttpResponse:
    person, back = get_object_or_404(User, pk=pk), reverse("competence:person", args=[pk])
    form = forms.WithdrawalForm(pages.posted(request), user=person, initial={"rights": Right.values})

    def act() -> str:
        services.withdraw(request.user, person, **form.cleaned_data)
        messages.success(request, _("Saved."))
        return back

    verb = _("Withdraw an authorisation")
    return pages.form_page(request, form, act, "competence/form.html", title=f"{person} · {verb}", back=back)


def file_response(record: Competence) -> FileResponse:
    if not record.file:
        raise Http404
    name = f"evidence-{record.pk}{Path(record.file).suffix}"
    return FileResponse(files.path_of(record.file).open("rb"), as_attachment=True, filename=name)


@requires(Permission.VIEW)
def file(request: Request, pk: int) -> FileResponse:
    return file_response(get_object_or_404(Competence, pk=pk))
