"""The product's routes, and the least that a logged-in view which writes can do."""

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.urls import path

from apps.samples.models import Client
from labsite.urls import urlpatterns as own


def update_one_row(request: HttpRequest) -> HttpResponse:
    Client.objects.filter(pk=1).update(version=F("version") + 1)
    return HttpResponse()


urlpatterns = [path("bare/", update_one_row), *own]
