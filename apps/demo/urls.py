from django.urls import path

from apps.demo import views

app_name = "demo"

urlpatterns = [path("sheets/<int:sheet_pk>/simulate/", views.simulate, name="simulate")]
