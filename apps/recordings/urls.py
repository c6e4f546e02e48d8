from django.urls import path

from apps.recordings import views

app_name = "recordings"

urlpatterns = [
    path("sheets/<int:sheet_pk>/recordings/", views.panel, name="panel"),
    path("sheets/<int:sheet_pk>/recordings/add/", views.add, name="add"),
    path("recordings/<int:pk>/confirm/", views.confirm, name="confirm"),
    path("recordings/<int:pk>/remove/", views.remove, name="remove"),
    path("recordings/<int:pk>/file/", views.download, name="download"),
]
