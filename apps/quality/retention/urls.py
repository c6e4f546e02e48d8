from django.urls import path

from apps.quality.retention import views

app_name = "retention"

urlpatterns = [
    path("quality/samples/", views.kept, name="list"),
    path("quality/samples/keep/", views.keep, name="keep"),
    path("quality/samples/dispose/", views.dispose, name="dispose"),
    path("quality/samples/take-back/", views.take_back, name="take-back"),
    path("quality/samples/period/", views.period, name="period"),
    path("quality/samples/pdf/", views.register, name="register"),
    path("quality/samples/<int:pk>/history/", views.history, name="history"),
    path("quality/disposals/<int:pk>/", views.disposal, name="disposal"),
    path("quality/disposals/<int:pk>/pdf/", views.record, name="record"),
]
