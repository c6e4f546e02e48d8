from importlib.util import find_spec

from django.conf import settings
from django.urls import include, path

urlpatterns = [
    path("", include("apps.overview.urls")),
    path("", include("apps.accounts.urls")),
    path("", include("apps.https.urls")),
    path("", include("apps.samples.urls")),
    path("", include("apps.reports.urls")),
    path("", include("apps.delivery.urls")),
    path("", include("apps.recordings.urls")),
    path("", include("apps.gateway.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.operations.urls")),
    path("", include("apps.attachments.urls")),
    path("", include("apps.layers.urls")),
    path("", include("apps.stretches.urls")),
    path("", include("apps.demo.urls")),
    *(path("", include(f"{app}.urls")) for app in settings.ROUTED_APPS if find_spec(f"{app}.urls")),
    path("requests/", include("apps.requests.urls")),
    path("samples/", include("apps.reception.urls")),
    path("equipment/", include("apps.equipment.urls")),
    path("methods/", include("apps.own_methods.urls")),
    path("sheets/", include("apps.sheets.urls")),
    path("sheets/", include("apps.own_methods.filling.urls")),
    path("api/v1/", include("labsite.api")),
]

handler400 = "apps.web.errors.bad_request"
handler403 = "apps.web.errors.forbidden"
handler404 = "apps.web.errors.not_found"
handler500 = "apps.web.errors.server_error"
