from django.urls import path

from apps.attachments import views

app_name = "attachments"

urlpatterns = [
    path("attachments/<int:pk>/", views.file, name="file"),
    path("attachments/<int:pk>/thumbnail/", views.thumbnail, name="thumbnail"),
    path("attachments/<int:pk>/set-aside/", views.set_aside, name="set-aside"),
    path("attachments/of/<slug:of>/<int:pk>/", views.panel, name="panel"),
    path("attachments/of/<slug:of>/<int:pk>/add/", views.add, name="add"),
]
