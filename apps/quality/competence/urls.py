from django.urls import path

from apps.quality.competence import views

app_name = "competence"

urlpatterns = [
    path("quality/competence/", views.matrix, name="matrix"),
    path("quality/competence/pdf/", views.paper, name="paper"),
    path("quality/competence/people/<int:pk>/", views.person, name="person"),
    path("quality/competence/people/<int:pk>/grant/", views.grant, name="grant"),
    path("quality/competence/people/<int:pk>/withdraw/", views.withdraw, name="withdraw"),
    path("quality/competence/<int:pk>/file/", views.file, name="file"),
]
