from django.urls import path

from apps.quality.guard_bands import views

app_name = "guard_bands"

urlpatterns = [
    path("quality/guard-bands/", views.bands, name="list"),
    path("quality/guard-bands/new/", views.edit, name="new"),
    path("quality/guard-bands/<int:pk>/", views.edit, name="edit"),
    path("quality/guard-bands/<int:pk>/end/", views.end, name="end"),
]
