from django.urls import path

from apps.exchange.billing import views as billing
from apps.exchange.exports import views as exports
from apps.exchange.imports import views as imports

app_name = "exchange"

urlpatterns = [
    path("imports/", imports.imports, name="imports"),
    path("imports/<int:pk>/", imports.preview, name="preview"),
    path("imports/<int:pk>/confirm/", imports.confirm, name="confirm"),
    path("imports/<int:pk>/undo/", imports.undo, name="undo"),
    path("imports/new/<slug:subject>/", imports.start, name="import"),
    path("templates/<slug:name>.<slug:suffix>", imports.template, name="template"),
    path("exports/", exports.result_tables, name="tables"),
    path("exports/<slug:name>.<slug:suffix>", exports.export_list, name="list"),
    path("sheets/<int:pk>/export.<slug:suffix>", exports.export_sheet, name="sheet"),
    path("samples/labels/", exports.labels, name="labels"),
    path("projects/<int:pk>/hand-over/", exports.hand_over, name="hand-over"),
    path("projects/<int:pk>/statement/", exports.statement, name="statement"),
    path("projects/<int:pk>/billing/", billing.billing, name="billing"),
    path("projects/<int:pk>/billing/<int:statement_pk>/", billing.billing, name="billing"),
    path("billing/", billing.projects, name="unbilled"),
    path("billing/<int:pk>/withdraw/", billing.withdraw, name="withdraw-billing"),
    path("bundles/of-reports/", exports.order_reports, name="of-reports"),
    path("registers/<slug:content>/", exports.register, name="register"),
    path("bundles/<int:pk>/", exports.bundle, name="bundle"),
    path("bundles/<int:pk>/file/", exports.bundle_file, name="bundle-file"),
]
