from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.access import requires
from apps.accounts.roles import Permission
from apps.web.requests import Request


@requires(Permission.VIEW)
def home(request: Request) -> HttpResponse:
    return render(request, "assessor/home.html")
