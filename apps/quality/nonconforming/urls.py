from django.urls import include, path

from apps.quality.nonconforming import views

app_name = "nonconforming"

_pages = [
    path("", views.records, name="list"),
    path("new/", views.new, name="new"),
    path("<int:pk>/", views.detail, name="record"),
    path("<int:pk>/edit/", views.edit, name="edit"),
    path("<int:pk>/reports/", views.add_reports, name="add-reports"),
    path("<int:pk>/decide/", views.decide, name="decide"),
    path("<int:pk>/close/", views.close, name="close"),
    path("<int:pk>/reopen/", views.reopen, name="reopen"),
    path("<int:pk>/history/", views.history, name="history"),
    path("<int:pk>/pdf/", views.paper, name="paper"),
]

urlpatterns = [path("quality/nonconforming/", include(_pages))]
