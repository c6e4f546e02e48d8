from django.urls import path

from apps.quality.assessor import views

app_name = "assessor"

urlpatterns = [
    path("quality/", views.home, name="home"),
]
