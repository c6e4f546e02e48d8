from django.urls import path

from apps.quality.repeats import views

app_name = "repeats"

urlpatterns = [
    path("quality/repeats/", views.repeats, name="list"),
    path("quality/repeats/plans/new/", views.plan, name="new-plan"),
    path("quality/repeats/plans/<int:pk>/", views.plan, name="edit-plan"),
    path("quality/repeats/of/<int:sheet_pk>/", views.ask, name="ask"),
]
