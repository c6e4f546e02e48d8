from django.urls import path

from apps.demo import views

app_name = "demo"

urlpatterns = [
    path("demo/progress/", views.built, name="progress"),
    path("demo/enter/", views.enter, name="enter"),
    path("demo/try/", views.try_out, name="try"),
    path("sheets/<int:sheet_pk>/simulate/", views.simulate, name="simulate"),
]
