"""The shapes that most pages have: a form, a list, and a record's history."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.paginator import Page
from django.db.models import Model, QuerySet
from django.forms import BaseForm
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_filters import FilterSet

from apps.audit.history import Wording, describe_entry
from apps.audit.models import Entry
from apps.audit.receipts import answer_to, once
from apps.core.errors import ConflictError, StaleError
from apps.web.filters import IdFilter, RecordFilter, SearchFilter
from apps.web.forms import RecordForm
from apps.web.paging import NearPaginator
from apps.web.requests import Request

PAGE_SIZE = 25
HISTORY_PAGE_SIZE = 100


def posted(request: Request) -> Any:
    return request.POST if request.method == "POST" else None


def came_from(request: Request, otherwise: str) -> str:
    referer = request.headers.get("Referer", "")
    return referer if url_has_allowed_host_and_scheme(referer, {request.get_host()}) else otherwise


def submit(
    request: Request, form: BaseForm, act: Callable[[], str], *, repeatable: bool = False
) -> HttpResponse | None:
    """Do what a valid form asks, and go to the address that `act` returns.

    A refusal lands among the form's errors, and gives None. It also undoes all that `act` wrote, unless that is
    `repeatable`, as it must be where wrong guesses are counted.
    """
    try:
        return HttpResponseRedirect(act() if repeatable else act_once(request, act))
    except ValidationError as error:
        for name, errors in error.update_error_dict({}).items():
            form.add_error(name if name in form.fields else NON_FIELD_ERRORS, ValidationError(errors))
    except ConflictError as error:
        form.add_error(None, str(error))
        if isinstance(error, StaleError) and hasattr(form, "catch_up"):
            form.catch_up()
    return None


def act_once(request: Request, act: Callable[[], str]) -> str:
    """Run `act` and return its address. If a double click posts the form again, return the same without running it."""
    if "once" not in request.POST:
        return act()
    content = _content_of(request)
    return str(once(request.user, content, content, act))


def _content_of(request: Request) -> str:
    uploads = [(file.name, file.size) for _name, files in request.FILES.lists() for file in files]
    return f"{request.path} {request.POST.urlencode()} {uploads}"


@contextmanager
def refusals_as_messages(request: Request) -> Iterator[None]:
    """Show a service's refusal as a message on the next page, for a button that has no form."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    except ConflictError as error:
        messages.error(request, str(error))


def form_page(
    request: Request,
    form: BaseForm,
    act: Callable[[], str],
    template: str = "web/form_page.html",
    *,
    repeatable: bool = False,
    **context: Any,
) -> HttpResponse:
    if form.is_valid() and (response := submit(request, form, act, repeatable=repeatable)):
        return response
    # A form that comes twice may be invalid because of its own first coming, as when a name must be unique.
    if not repeatable and "once" in request.POST and (address := answer_to(request.user, _content_of(request))):
        return HttpResponseRedirect(address)
    return render(request, template, {"form": form, **context})


def record_page(
    request: Request,
    form: RecordForm[Any],
    save: Callable[[Any, Any, str], Any],
    wording: Wording = describe_entry,
    /,
    **context: Any,
) -> HttpResponse:
    """Create or edit a record through its service, then show it. An existing one has its history below."""

    def act() -> str:
        save(request.user, form.record, form.reason)
        messages.success(request, _("Saved."))
        return str(form.instance.get_absolute_url())

    if form.instance.pk:
        context |= history(request, form.instance, wording=wording)
    return form_page(request, form, act, **context)


def tabs(request: Request, parts: list[Any]) -> dict[str, Any]:
    """Return the context of a panel that shows one of `parts` at a time, chosen by `?part=`."""
    index = {str(index): index for index in range(len(parts))}.get(request.GET.get("part", ""), 0)
    return {"parts": parts, "part": parts[index] if parts else None}


def paginate(request: Request, rows: QuerySet[Any] | Sequence[Any], size: int = PAGE_SIZE) -> Page[Any]:
    return NearPaginator(rows, size).get_page(request.GET.get("page"))


def _start_filters(request: Any, filters: type[FilterSet]) -> dict[str, str]:
    """Give the filters that have a `start_for` the user's own value, and return those values.

    They go into the query, so that the page's links and exports keep them. A search, or a link to the rows of one
    record, starts on them all, unless the filter's `yields_to` names fewer sorts of filter.
    """
    declared, starts = filters.base_filters, dict[str, str]()
    given = [declared.get(name) for name, value in request.GET.items() if value]
    for name, each in declared.items():
        stronger = getattr(each, "yields_to", IdFilter | RecordFilter | SearchFilter)
        if hasattr(each, "start_for") and not any(isinstance(other, stronger) for other in given):
            starts[name] = each.start_for(request.user)
    request.GET = request.GET.copy()
    request.GET.update({name: value for name, value in starts.items() if value and name not in request.GET})
    return starts


def list_page(
    request: Request, template: str, filters: type[FilterSet], rows: QuerySet[Any], **context: Any
) -> HttpResponse:
    starts = _start_filters(request, filters)
    filterset = filters(request.GET, rows, request=request)
    filterset.form.initial = starts
    found = filterset.qs if filterset.is_valid() else rows.none()
    listing = {"filters": filterset.form, "page": paginate(request, found), "filtered": filterset.form.has_changed()}
    return render(request, template, listing | context)


def history(request: Request, *subjects: Model, wording: Wording = describe_entry, field: str = "") -> dict[str, Any]:
    """Return the context of `web/history.html`."""
    entries = Entry.objects.about(*subjects)
    page = paginate(request, entries.filter(field=field) if field else entries, HISTORY_PAGE_SIZE)
    # Records of another sort than the page's own, such as a project's work items, need naming.
    names = {
        (each._meta.label_lower, each.pk): f"{capfirst(each._meta.verbose_name)}: {each}"
        for each in subjects
        if type(each) is not type(subjects[0])
    }
    lines = [(wording(entry), names.get((entry.subject_type, entry.subject_id))) for entry in page]
    return {"history_page": page, "history": [replace(line, about=name) if name else line for line, name in lines]}
