"""The routes under /api/v1/."""

from importlib.util import find_spec

from csp.constants import UNSAFE_INLINE
from csp.decorators import csp_update
from django.conf import settings
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from apps.accounts.api import views as accounts
from apps.attachments import api as attachments
from apps.core import registry
from apps.delivery import api as delivery
from apps.equipment import api as equipment
from apps.exchange.billing import api as billing
from apps.exchange.exports import api as exports
from apps.exchange.imports import api as imports
from apps.gateway.api import staff as gateway
from apps.layers import api as layers
from apps.operations import api as operations
from apps.overview import api as overview
from apps.own_methods.api import views as own_methods
from apps.own_methods.filling.views import FilledWorkbook
from apps.reception import api as reception
from apps.recordings import api as recordings
from apps.reports import api as reports
from apps.reports.views.verification import Verification
from apps.requests import api as requests
from apps.samples import api as samples
from apps.sheets.api import calculation, sheets
from apps.stretches import api as stretches

app_name = "api"

with_inline_styles = csp_update({"style-src": [UNSAFE_INLINE]})  # Swagger UI needs them

router = SimpleRouter(use_regex_path=False)
router.register("clients", samples.ClientViewSet)
router.register("projects", samples.ProjectViewSet)
router.register("work-items", samples.WorkItemViewSet)
router.register("test-sets", reception.TestSetViewSet)
router.register("layers", layers.LayerViewSet)
router.register("stretches", stretches.StretchViewSet)
router.register("requests", requests.RequestViewSet, basename="request")
router.register("attachments", attachments.AttachmentViewSet)
router.register("samples", reception.SampleViewSet)
router.register("equipment", equipment.EquipmentViewSet)
router.register("calibrations", equipment.CalibrationViewSet)
router.register("service-changes", equipment.ServiceChangeViewSet)
router.register("methods", own_methods.MethodViewSet)
router.register("sheets", sheets.SheetViewSet)
router.register("recordings", recordings.RecordingViewSet)
router.register("devices", gateway.DeviceViewSet)
router.register("readings", gateway.ReadingViewSet)
router.register("uploads", gateway.UploadViewSet)
router.register("reports", reports.ReportViewSet)
router.register("deliveries", delivery.DeliveryViewSet)
router.register("imports", imports.ImportViewSet)
router.register("bundles", exports.BundleViewSet)
router.register("billings", billing.BillingViewSet)
router.register("stations", accounts.StationViewSet)
router.register("users", accounts.UserViewSet)
router.register("tokens", accounts.TokenViewSet)

urlpatterns = [
    *router.urls,
    path("gateway/", include("apps.gateway.api.urls")),
    path("sheets/<int:pk>/draft/", reports.DraftReport.as_view(), name="sheet-draft"),
    path("sheets/<int:pk>/blank/", reports.BlankForm.as_view(), name="sheet-blank"),
    path("sheets/<int:pk>/workbook/", FilledWorkbook.as_view(), name="sheet-workbook"),
    path("users/<int:pk>/hand-on/", sheets.HandOn.as_view(), name="hand-on"),
    path("sheets/<int:pk>/export.<slug:suffix>", exports.SheetExport.as_view(), name="sheet-export"),
    path("exports/<slug:name>.<slug:suffix>", exports.ListExport.as_view(), name="export"),
    path("templates/<slug:name>.<slug:suffix>", imports.Template.as_view(), name="template"),
    path("projects/<int:pk>/along-road/", layers.AlongRoad.as_view(), name="along-road"),
    path("projects/<int:pk>/progress/", overview.Progress.as_view(), name="progress"),
    *(path("", include(f"{app}.api")) for app in settings.ROUTED_APPS if find_spec(f"{app}.api")),
    path("kinds/", calculation.Kinds.as_view(), name="kinds"),
    *map(calculation.calculate_route, registry.built_in()),
    path("calculate/<slug:kind>/", calculation.CalculateOwn.as_view(), name="calculate"),
    path("month/", overview.MonthFigures.as_view(), name="month"),
    path("search/", overview.Search.as_view(), name="search"),
    path("me/", accounts.Me.as_view(), name="me"),
    path("me/work/", overview.Work.as_view(), name="work"),
    path("me/day/", overview.Day.as_view(), name="day"),
    path("me/notices/", overview.Notices.as_view(), name="notices"),
    path("me/password/", accounts.MyPassword.as_view(), name="password"),
    path("me/two-step/", accounts.MyTwoStep.as_view(), name="two-step"),
    path("status/", operations.Status.as_view(), name="status"),
    path("status/backups/", operations.Backups.as_view(), name="backups"),
    path("status/numbers/", operations.Numbers.as_view(), name="numbers"),
    path("status/retry/", operations.Retry.as_view(), name="retry"),
    path("verify/<slug:token>/", Verification.as_view(), name="verify"),
    path("laboratory/", accounts.Profile.as_view(), name="laboratory"),
    path("laboratory/logo/", accounts.Logo.as_view(), name="logo"),
    # The description of the API holds no records, so it is public.
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", with_inline_styles(SpectacularSwaggerSplitView.as_view(url_name="api:schema")), name="docs"),
]
