from django.urls import path

from apps.reports import reissue_views, verification, views

app_name = "reports"

urlpatterns = [
    path("reports/", views.reports, name="list"),
    path("reports/outdated/", reissue_views.notice, name="outdated"),
    path("reports/reissue/", reissue_views.reissue, name="reissue"),
    path("reports/<int:pk>/", views.report, name="report"),
    path("reports/<int:pk>/pdf/", views.download, name="download"),
    path("reports/<int:pk>/button/", views.button, name="button"),
    path("reports/<int:pk>/pages/", views.report_pages, name="pages"),
    path("reports/<int:pk>/retry/", views.retry, name="retry"),
    path("v/<slug:token>/", verification.page, name="verify"),
    path("projects/<int:project_pk>/combined-report/", views.combine, name="combine"),
    path("sheets/<int:sheet_pk>/blank/", views.blank, name="blank"),
    path("sheets/<int:sheet_pk>/draft/", views.draft, name="draft"),
]
