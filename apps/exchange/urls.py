from django.urls import path

from apps.exchange.views import downloads, imports

app_name = "exchange"

urlpatterns = [
    path("imports/", imports.imports, name="imports"),
    path("imports/<int:pk>/", imports.preview, name="preview"),
    path("imports/<int:pk>/confirm/", imports.confirm, name="confirm"),
    path("imports/<int:pk>/undo/", imports.undo, name="undo"),
    path("imports/new/<slug:subject>/", imports.start, name="import"),
    path("templates/<slug:name>.<slug:suffix>", downloads.template, name="template"),
    path("exports/<slug:name>.<slug:suffix>", downloads.of_list, name="list"),
    path("sheets/<int:pk>/export.<slug:suffix>", downloads.of_sheet, name="sheet"),
    path("samples/labels/", downloads.labels, name="labels"),
    path("projects/<int:pk>/hand-over/", downloads.hand_over, name="hand-over"),
    path("projects/<int:pk>/statement/", downloads.statement, name="statement"),
    path("bundles/of-reports/", downloads.of_reports, name="of-reports"),
    path("registers/<slug:content>/", downloads.register, name="register"),
    path("bundles/<int:pk>/", downloads.bundle, name="bundle"),
    path("bundles/<int:pk>/file/", downloads.bundle_file, name="bundle-file"),
]
