from django.urls import path

from apps.quality.precision import views

app_name = "precision"

urlpatterns = [
    path("quality/precision/", views.overview, name="overview"),
    path("quality/precision/<slug:slug>/<str:name>/", views.result, name="result"),
    path("quality/precision/<slug:slug>/<str:name>/limit/", views.edit_control, name="limit"),
    path("quality/proficiency-tests/", views.proficiency_tests, name="proficiency-tests"),
    path("quality/proficiency-tests/new/", views.edit_proficiency_test, name="new-proficiency-test"),
    path("quality/proficiency-tests/<int:pk>/", views.proficiency_test, name="proficiency-test"),
    path("quality/proficiency-tests/<int:pk>/edit/", views.edit_proficiency_test, name="edit-proficiency-test"),
    path("quality/proficiency-tests/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
]
