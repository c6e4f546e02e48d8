from django.urls import path

from apps.quality.assessor import views

app_name = "assessor"

urlpatterns = [
    path("quality/", views.home, name="home"),
    path("quality/download/", views.download, name="download"),
    path("quality/tests/", views.tests, name="tests"),
]
