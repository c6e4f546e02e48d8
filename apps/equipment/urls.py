from django.urls import path

from apps.equipment import views

app_name = "equipment"

urlpatterns = [
    path("", views.register, name="list"),
    path("new/", views.edit, name="new"),
    path("<int:pk>/", views.item, name="item"),
    path("<int:pk>/edit/", views.edit, name="edit"),
    path("<int:pk>/state/", views.change_state, name="change-state"),
    path("<int:pk>/calibrations/new/", views.record_calibration, name="record-calibration"),
    path("calibrations/<int:pk>/", views.calibration, name="calibration"),
    path("calibrations/<int:pk>/attach/", views.attach, name="attach"),
    path("calibrations/<int:pk>/certificate/", views.certificate, name="certificate"),
    path("calibrations/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
]
