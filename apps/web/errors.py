"""The pages, or for the API the JSON, of requests that reach no view or fail in one."""

import errno
import shutil
import sqlite3
import sys
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

_POSTGRESQL_DISK_FULL = "53100"
_AS_GOOD_AS_NONE = 2**20


def _is_disk_full(error: BaseException | None) -> bool:
    """Whether `error`, or one that led to it, came of a full disk."""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return True
        if getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL:
            return True
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_FULL:
            return True
        # With no room for the index of its log, SQLite says only "disk I/O error".
        if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):
            return shutil.disk_usage(settings.DATA_DIR).free < _AS_GOOD_AS_NONE
        error = error.__cause__ or error.__context__
    return False


def _answer(request: HttpRequest, status: int, code: str, detail: str) -> HttpResponse:
    if request.path.startswith(("/api/", "/health/")):
        return JsonResponse({"code": code, "detail": detail}, status=status)
    # Rendered without the request, since the database may be what failed.
    return HttpResponse(render_to_string("web/error.html", {"status": status, "detail": detail}), status=status)


def _disk_full(request: HttpRequest) -> HttpResponse:
    detail = _("The server's disk is full, so nothing can be saved. Ask an administrator to free some space.")
    return _answer(request, 507, "disk_full", detail)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_disk_full(exception):  # Django takes a login that cannot be saved for a bad request
        return _disk_full(request)
    return _answer(request, 400, "bad_request", _("The request is too large, malformed, or for an unknown host."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 403, "permission_denied", str(exception) or _("Your role does not allow this."))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return _answer(request, 403, "csrf_failed", _("This page is out of date. Go back, reload it and try again."))


def https_required(request: HttpRequest, address: str, trust_page: str) -> HttpResponse:
    detail = _("LabDat now takes this only over HTTPS, at %(address)s. For the steps, open %(page)s")
    return _answer(request, 403, "https_required", detail % {"address": address, "page": trust_page})


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 404, "not_found", _("There is nothing at this address."))


def too_large(request: HttpRequest, most_mb: int) -> HttpResponse:
    return _answer(request, 413, "too_large", _("The request is larger than %(most)s MB.") % {"most": most_mb})


def too_many_tries(request: HttpRequest, wait: timedelta) -> HttpResponse:
    detail = _("Too many wrong passwords. Wait %(minutes)s minutes, or ask an administrator for a new one.")
    response = _answer(request, 429, "throttled", detail % {"minutes": wait.seconds // 60})
    response["Retry-After"] = wait.seconds
    return response


def unavailable(request: HttpRequest, detail: str) -> HttpResponse:
    response = _answer(request, 503, "unavailable", detail)
    response["Retry-After"] = 5
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    if _is_disk_full(sys.exception()):
        return _disk_full(request)
    return _answer(request, 500, "server_error", _("Something went wrong on the server. The log has the cause."))
